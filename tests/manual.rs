//! The manual is whole: every page is listed and tested, and every link leads somewhere.

use std::fs;
use std::path::{Path, PathBuf};

const ROOT_PAGES: [&str; 3] = ["README.md", "CHANGELOG.md", "CONTRIBUTING.md"];

fn pages() -> Vec<PathBuf> {
    let files = fs::read_dir("wiki").unwrap().map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|it| it == "md")).collect()
}

#[test]
fn every_page_is_in_the_readme_and_among_the_doctests() {
    for list in ["README.md", "daxa-rs/src/manual.rs"] {
        let text = fs::read_to_string(list).unwrap();
        for page in pages() {
            let name = page.file_name().unwrap().to_str().unwrap();
            assert!(text.contains(&format!("wiki/{name}")), "{list} lacks {name}");
        }
    }
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut links = 0;
    for page in pages().into_iter().chain(ROOT_PAGES.map(PathBuf::from)) {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0)) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let found = target.exists() && (heading.is_empty() || has_heading(&target, heading));
            assert!(found || link.contains("://"), "{} links to {link}", page.display());
            links += 1;
        }
    }
    assert!(links > pages().len());
}

fn has_heading(page: &Path, anchor: &str) -> bool {
    let text = fs::read_to_string(page).unwrap();
    text.lines().filter(|line| line.starts_with('#')).any(|line| {
        let title = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        title.replace(|it: char| !it.is_alphanumeric() && !"-_".contains(it), "") == anchor
    })
}

#[test]
fn the_shaders_on_show_are_the_ones_that_run() {
    for (page, folder) in [
        ("wiki/tutorial.md", "shaders/tutorial"),
        ("wiki/first-window.md", "shaders/first_window"),
        ("README.md", "shaders/hello_compute"),
    ] {
        let text = fs::read_to_string(page).unwrap();
        for file in fs::read_dir(folder).unwrap() {
            let source = fs::read_to_string(file.unwrap().path()).unwrap();
            let code: Vec<_> = source.lines().filter(|line| !line.starts_with("///")).collect();
            assert!(text.contains(&code.join("\n")), "{page} lacks:\n{source}");
        }
    }
}
