//! Finding the formulas among the files and folders that a user names.

use std::collections::HashSet;
use std::path::{Component, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::io::{cannot, has_suffix};

/// The named files, and the formulas in the named folders and below them by name. None comes twice, even by a link.
pub(crate) fn find_formulas(paths: &[PathBuf]) -> Result<Vec<PathBuf>, String> {
    let mut formulas = Vec::new();
    let mut real_paths = HashSet::new();
    let is_wanted = |entry: &DirEntry| {
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        let is_formula = has_suffix(entry.path(), &["cnf", "dimacs"]);
        entry.depth() == 0 || !is_hidden && (is_formula || entry.file_type().is_dir())
    };
    for root in paths {
        let mut is_empty = true;
        let walk = WalkDir::new(root).follow_links(true).sort_by_file_name();
        for entry in walk.into_iter().filter_entry(is_wanted) {
            let path = match entry {
                Ok(entry) if entry.file_type().is_file() => entry.into_path(),
                Ok(_) => continue,
                Err(error) => {
                    let path = error.path().unwrap_or(root).to_owned();
                    let is_link = error.depth() > 0 && path.is_symlink();
                    match error.into_io_error() {
                        Some(cause) if !is_link => return Err(cannot("read", &path)(cause)),
                        // A link that leads nowhere, or in a circle, hides no formula.
                        _ => continue,
                    }
                }
            };
            is_empty = false;
            if real_paths.insert(path.canonicalize().map_err(cannot("read", &path))?) {
                let parts = path.components().filter(|part| *part != Component::CurDir);
                formulas.push(parts.collect());
            }
        }
        if is_empty {
            return Err(format!(
                "{root:?} is neither a regular file nor a folder with .cnf or .dimacs files"
            ));
        }
    }
    Ok(formulas)
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs;
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn links_neither_repeat_a_formula_nor_stop_the_search() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        for name in ["deep", ".hidden", "empty"] {
            fs::create_dir(at(name)).unwrap();
        }
        for name in ["b.cnf", "deep/a.CNF.xz", ".hidden/c.cnf", "notes.txt"] {
            fs::write(at(name), "").unwrap();
        }
        for (target, link) in [("b.cnf", "z.cnf"), ("", "deep/up"), ("gone", "lost.cnf")] {
            symlink(at(target), at(link)).unwrap();
        }
        assert_eq!(
            find_formulas(&[at(""), at("b.cnf"), at("notes.txt")]).unwrap(),
            ["b.cnf", "deep/a.CNF.xz", "notes.txt"].map(at)
        );
        for name in ["empty", "lost.cnf", "missing"] {
            let error = find_formulas(&[at(name)]).unwrap_err();
            assert!(error.contains(name), "{error}");
        }
    }
}
