//! Lets measuring processes take turns, so that their times come from the same few milliseconds.
//!
//! A process prints a line to ask for a turn, and has it when a byte arrives. Its last line is its
//! result. Once its input is closed, it gets no further turn than the first.

use std::io::{BufRead, BufReader, Lines, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;

const REQUEST: &str = "turn";

/// Blocks until this process has a turn. Says whether more are to be had.
pub fn wait() -> Result<bool> {
    writeln!(std::io::stdout(), "{REQUEST}")?;
    Ok(std::io::stdin().read(&mut [0])? == 1)
}

/// A measuring process, which is either waiting for a turn or done.
pub struct Player<T> {
    name: String,
    child: Child,
    lines: Lines<BufReader<ChildStdout>>,
    result: Option<T>,
}

impl<T: DeserializeOwned> Player<T> {
    pub fn start(name: String, mut command: Command) -> Result<Self> {
        let mut child = (command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn())
            .with_context(|| format!("cannot start {}", command.get_program().display()))?;
        let lines = BufReader::new(child.stdout.take().context("no output")?).lines();
        Ok(Self { name, child, lines, result: None })
    }

    /// Runs it with as few turns as it can do with.
    pub fn hurry(mut self) -> Result<T> {
        self.child.stdin = None;
        loop {
            self.listen()?;
            if let Some(result) = self.result.take() {
                return Ok(result);
            }
        }
    }

    /// Waits until it asks for a turn, or has ended.
    fn listen(&mut self) -> Result<()> {
        let line = self.lines.next().transpose()?.unwrap_or_default();
        if line == REQUEST {
            return Ok(());
        }
        // A layer or the library's messages may print to the same stream.
        let parsed = serde_json::from_str(&line);
        ensure!(line.is_empty() || parsed.is_ok(), "{} printed: {line}", self.name);
        let status = self.child.wait()?;
        ensure!(status.success(), "{} failed: {status}", self.name);
        self.result = Some(parsed?);
        Ok(())
    }
}

impl<T> Drop for Player<T> {
    fn drop(&mut self) {
        // It has ended already, unless another one failed.
        drop(self.child.kill().and_then(|()| self.child.wait()));
    }
}

/// Gives each player one turn after another, in a new order each time, until all are done.
pub fn play<T: DeserializeOwned>(
    mut players: Vec<Player<T>>,
    random: &mut fastrand::Rng,
) -> Result<Vec<T>> {
    players.iter_mut().try_for_each(Player::listen)?;
    loop {
        let mut waiting: Vec<_> = players.iter_mut().filter(|it| it.result.is_none()).collect();
        if waiting.is_empty() {
            return Ok(players.iter_mut().filter_map(|it| it.result.take()).collect());
        }
        random.shuffle(&mut waiting);
        for player in waiting {
            player.child.stdin.as_mut().context("no input")?.write_all(&[0])?;
            player.listen()?;
        }
    }
}
