//! The pages of the manual, cut into prose and fenced blocks.

use std::ops::Range;
use std::path::Path;

use crate::kit::root;
use crate::odrl_corpus::files;

pub(super) struct Page {
    /// Its path from the root of the checkout.
    pub name: String,
    pub lines: Vec<String>,
}

pub(super) struct Block<'a> {
    pub language: &'a str,
    /// The comment on the line before the fence, as in `<!-- needs: coq -->`.
    pub mark: Option<(&'a str, &'a str)>,
    /// How far the fence is indented, as it is in a list.
    pub indent: usize,
    /// The lines between the fences.
    pub body: Range<usize>,
}

pub(super) fn pages() -> Vec<Page> {
    let manual = files(&root().join("docs")).into_iter().filter(|file| file.ends_with(".md"));
    manual.map(|file| Page::read(file.as_ref())).chain([Page::read(&root().join("README.md"))]).collect()
}

impl Page {
    pub(super) fn new(name: &str, text: &str) -> Self {
        Self { name: name.into(), lines: text.lines().map(String::from).collect() }
    }

    pub(super) fn read(path: &Path) -> Self {
        let name = path.strip_prefix(root()).unwrap_or(path).to_str().unwrap();
        Self::new(name, &std::fs::read_to_string(path).unwrap())
    }

    pub(super) fn blocks(&self) -> Vec<Block<'_>> {
        let is_fence = |at: &usize| self.lines[*at].trim_start().starts_with("```");
        let fences: Vec<_> = (0..self.lines.len()).filter(is_fence).collect();
        assert!(fences.len() % 2 == 0, "a fence of {} is not closed", self.name);
        let block = |pair: &[usize]| {
            let (indent, language) = self.lines[pair[0]].split_once("```").unwrap();
            let before = self.lines[..pair[0]].iter().map(|line| line.trim()).rfind(|line| !line.is_empty());
            let mark = before.and_then(|it| it.strip_prefix("<!-- ")?.strip_suffix(" -->")?.split_once(": "));
            Block { language: language.trim(), mark, indent: indent.len(), body: pair[0] + 1..pair[1] }
        };
        fences.chunks(2).map(block).collect()
    }

    /// The lines outside all blocks.
    pub(super) fn prose(&self) -> impl Iterator<Item = &str> {
        let blocks = self.blocks();
        let outside = move |(at, _): &(usize, _)| !blocks.iter().any(|block| block.body.contains(at));
        self.lines.iter().enumerate().filter(outside).map(|(_, line)| line.as_str())
    }
}
