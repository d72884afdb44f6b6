//! Links have targets, and the index leads to every page.

use std::path::PathBuf;

use super::page::{Page, pages};
use crate::kit::root;

/// Each link that stays within the project, as a file and an anchor, which may be empty.
fn links(page: &Page) -> Vec<(PathBuf, &str)> {
    let own = root().join(&page.name);
    let written = page.prose().flat_map(|line| line.split("](").skip(1));
    let local = written.filter_map(|rest| Some(rest.split_once(')')?.0)).filter(|link| !link.contains("://"));
    local
        .map(|link| link.split_once('#').unwrap_or((link, "")))
        .map(|(file, anchor)| (if file.is_empty() { own.clone() } else { own.with_file_name(file) }, anchor))
        .collect()
}

fn has_heading(page: &Page, anchor: &str) -> bool {
    let slug = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|c: char| !"-_".contains(c) && !c.is_alphanumeric(), "")
    };
    page.prose().any(|line| line.starts_with('#') && slug(line) == anchor)
}

#[test]
fn every_link_has_a_target() {
    let mut broken = Vec::new();
    for page in pages() {
        for (file, anchor) in links(&page) {
            if !file.exists() || !(anchor.is_empty() || has_heading(&Page::read(&file), anchor)) {
                broken.push(format!("{}: {}#{anchor}", page.name, file.display()));
            }
        }
    }
    assert!(broken.is_empty(), "links that lead nowhere:\n{}", broken.join("\n"));
}

#[test]
fn the_index_lists_every_page() {
    let index = Page::read(&root().join("docs/README.md"));
    let listed: Vec<_> = links(&index).into_iter().filter_map(|(file, _)| file.canonicalize().ok()).collect();
    let is_listed = |name: &String| listed.contains(&root().join(name).canonicalize().unwrap());
    let names = pages().into_iter().map(|page| page.name);
    let missing: Vec<_> = names.filter(|name| !name.ends_with("README.md") && !is_listed(name)).collect();
    assert!(missing.is_empty(), "docs/README.md does not list {missing:?}");
}
