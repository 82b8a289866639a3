//! Holds `src/` to the table of docs/architecture.md: imports run one way.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A folder imports only from the rows above its own.
const ROWS: [&[&str]; 10] = [
    &["bits", "platform", "sorting", "tuning"],
    &["cnf"],
    &["io"],
    &["dimacs"],
    &["proof", "gates"],
    &["engine"],
    &["race"],
    &["solver"],
    &["logic", "lab", "cluster"],
    &["cli"],
];

/// A module's path below `src/`.
type Module = Vec<String>;

/// Adds the code of each module below `path`, without comments and tests.
fn read_modules(path: &Path, module: &Module, code: &mut BTreeMap<Module, String>) {
    for entry in fs::read_dir(path).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let mut module = module.clone();
        module.extend((name != "mod").then(|| name.to_owned()));
        if ["tests", "testing", "differential", "lib", "main"].contains(&name) {
            continue;
        } else if path.is_dir() {
            read_modules(&path, &module, code);
        } else if path.extension().is_some_and(|suffix| suffix == "rs") {
            let text = fs::read_to_string(&path).unwrap();
            let lines = text.lines().take_while(|line| *line != "mod tests {");
            let lines = lines.filter(|line| !line.trim_start().starts_with("//"));
            code.insert(module, lines.collect::<Vec<_>>().join("\n"));
        }
    }
}

/// For each module, the other modules that its paths from `crate` or `super` lead to.
fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let mut code = BTreeMap::new();
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    read_modules(&src, &Module::new(), &mut code);
    let target = |module: &Module, path: &str| {
        let mut target = module.clone();
        for step in path.split("::") {
            match step {
                "crate" => target.clear(),
                "super" => drop(target.pop()),
                _ => target.push(step.to_owned()),
            }
        }
        while !code.contains_key(&target) {
            target.pop()?;
        }
        Some(target).filter(|target| target != module)
    };
    let imports_of = |(module, text): (&Module, &String)| {
        let paths = text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != ':');
        let paths = paths.filter(|path| path.starts_with("crate::") || path.starts_with("super::"));
        let is_testing = |path: &&str| path.starts_with("crate::testing");
        let targets = paths
            .filter(|path| !is_testing(path))
            .filter_map(|path| target(module, path));
        (module.clone(), targets.collect())
    };
    code.iter().map(imports_of).collect()
}

fn assert_no_import(is_forbidden: impl Fn(&Module, &Module) -> bool) {
    let mut found = Vec::new();
    for (module, targets) in imports() {
        for target in targets
            .iter()
            .filter(|target| is_forbidden(&module, target))
        {
            found.push(format!("{} -> {}", module.join("::"), target.join("::")));
        }
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn a_folder_imports_only_from_the_rows_above_it() {
    let row = |module: &Module| {
        let row = ROWS.iter().position(|row| row.contains(&&*module[0]));
        row.unwrap_or_else(|| panic!("{} is in no row", module[0]))
    };
    assert_no_import(|from, to| from[0] != to[0] && row(from) <= row(to));
}

#[test]
fn engines_use_only_the_faces_of_other_engines() {
    assert_no_import(|from, to| {
        let is_inside = to[0] == "engine" && to.len() > 2 && to[1] != "contract";
        is_inside && from.get(..2) != to.get(..2)
    });
}

/// A folder's `mod.rs` declares its files and holds what they share, so it is no party to a cycle.
#[test]
fn no_two_files_import_each_other() {
    let imports = imports();
    assert_no_import(|from, to| {
        !from.starts_with(to) && !to.starts_with(from) && imports[to].contains(from)
    });
}
