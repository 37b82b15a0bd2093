//! Summaries that a few disturbed samples do not move.

pub fn median(samples: &[f64]) -> f64 {
    quantile(samples, 0.5)
}

/// Half the distance between the quartiles, as a fraction of the median.
pub fn spread(samples: &[f64]) -> f64 {
    (quantile(samples, 0.75) - quantile(samples, 0.25)) / 2.0 / median(samples)
}

/// The samples between which the true median lies with a chance of 95%, whatever their
/// distribution. Fewer than six cannot say that much, and give their whole range.
pub fn interval(samples: &[f64]) -> [f64; 2] {
    let mut sorted = samples.to_vec();
    sorted.sort_by(f64::total_cmp);
    // The number of samples below the median is binomial.
    let count = sorted.len();
    let mut chance = 0.5_f64.powi(count as i32);
    let (mut left_out, mut tail) = (0, chance);
    while left_out < count / 2 {
        chance *= (count - left_out) as f64 / (left_out + 1) as f64;
        tail += chance;
        if tail > 0.025 {
            break;
        }
        left_out += 1;
    }
    [sorted[left_out], sorted[count - 1 - left_out]]
}

fn quantile(samples: &[f64], fraction: f64) -> f64 {
    let mut sorted = samples.to_vec();
    sorted.sort_by(f64::total_cmp);
    let position = fraction * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[position.floor() as usize], sorted[position.ceil() as usize]);
    below + (above - below) * position.fract()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_outlier_moves_neither_median_nor_spread() {
        let samples = [110.0, 9000.0, 90.0, 100.0, 80.0];
        assert_eq!((median(&samples), spread(&samples)), (100.0, 0.1));
        assert_eq!(median(&[4.0, 1.0]), 2.5);
    }

    #[test]
    fn the_interval_has_the_ranks_of_the_sign_test() {
        let ranks = |count: u32| interval(&(1..=count).rev().map(f64::from).collect::<Vec<_>>());
        assert_eq!([1, 5, 9, 20].map(ranks), [[1.0, 1.0], [1.0, 5.0], [2.0, 8.0], [6.0, 15.0]]);
    }
}
