//! Holds `src/` to the table of docs/architecture.md: imports run one way.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A folder imports only from the rows above its own.
const ROWS: [&[&str]; 11] = [
    &["bits", "platform", "sorting", "tuning"],
    &["cnf"],
    &["io"],
    &["dimacs"],
    &["proof", "gates"],
    &["engine"],
    &["race"],
    &["solver"],
    &["maxsat"],
    &["logic", "lab", "cluster"],
    &["cli", "web"],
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

/// The paths in `code`, with the braces of each `use` multiplied out.
fn paths(code: &str) -> Vec<Vec<String>> {
    let spaced = code
        .replace("::{", ":: { ")
        .replace("::*", "::self")
        .replace('}', " } ");
    let words = spaced.split(|c: char| !c.is_alphanumeric() && !"_:{}".contains(c));
    let (mut paths, mut prefixes) = (Vec::new(), Vec::<String>::new());
    for word in words.filter(|word| !word.is_empty()) {
        let path = prefixes.concat() + word;
        match word {
            "}" => drop(prefixes.pop()),
            _ if word.ends_with("::") && spaced.contains(&format!("{word} {{ ")) => {
                prefixes.push(word.to_owned())
            }
            _ if word != "{" && path.contains("::") => {
                paths.push(path.split("::").map(str::to_owned).collect())
            }
            _ => {}
        }
    }
    paths
}

struct Source {
    code: BTreeMap<Module, String>,
    /// The paths of each module's `use` declarations.
    uses: BTreeMap<Module, Vec<Vec<String>>>,
}

impl Source {
    fn read() -> Self {
        let mut code = BTreeMap::new();
        read_modules(
            &Path::new(env!("CARGO_MANIFEST_DIR")).join("src"),
            &Module::new(),
            &mut code,
        );
        let declared = |text: &String| {
            let statements = text
                .split(';')
                .filter(|text| text.split_whitespace().any(|word| word == "use"));
            statements.flat_map(paths).collect()
        };
        let uses = code
            .iter()
            .map(|(module, text)| (module.clone(), declared(text)))
            .collect();
        Self { code, uses }
    }

    /// The module of ours that `path` names from within `module`, and the name of the item in it.
    fn named<'a>(
        &self,
        module: &Module,
        path: &'a [String],
    ) -> Option<(Module, Option<&'a String>)> {
        let mut target = module.clone();
        for (index, step) in path.iter().enumerate() {
            let child = [&target[..], std::slice::from_ref(step)].concat();
            match &**step {
                "crate" => target.clear(),
                "super" => drop(target.pop()),
                "self" => {}
                // A function may have the name of its file.
                _ if self.code.contains_key(&child)
                    && (index + 1 < path.len() || !self.passes_on(&target, step)) =>
                {
                    target = child
                }
                _ => return (index > 0 && !target.is_empty()).then_some((target, Some(step))),
            }
        }
        Some((target, None))
    }

    fn passes_on(&self, module: &Module, item: &String) -> bool {
        self.uses
            .get(module)
            .is_some_and(|uses| uses.iter().any(|path| path.last() == Some(item)))
    }

    /// The module that defines what `path` names, however many `use` declarations lie between.
    fn defining(&self, module: &Module, path: &[String]) -> Option<Module> {
        let (target, Some(item)) = self.named(module, path)? else {
            return Some(self.named(module, path)?.0);
        };
        let mut uses = self.uses[&target].iter();
        match uses
            .find(|path| path.last() == Some(item))
            .and_then(|path| Some((path, self.named(&target, path)?)))
        {
            Some((path, (next, _))) if next != target => self.defining(&target, path),
            _ => Some(target),
        }
    }

    /// Each module, with each other that `resolve` finds behind its paths.
    fn imports(
        &self,
        resolve: impl Fn(&Module, &[String]) -> Option<Module>,
    ) -> BTreeSet<(Module, Module)> {
        let mut imports = BTreeSet::new();
        for (module, text) in &self.code {
            for target in paths(text).iter().filter_map(|path| resolve(module, path)) {
                if target != *module {
                    imports.insert((module.clone(), target));
                }
            }
        }
        imports
    }
}

fn shown((from, to): &(Module, Module)) -> String {
    format!("{} -> {}", from.join("::"), to.join("::"))
}

fn assert_no_import(is_forbidden: impl Fn(&Module, &Module) -> bool) {
    let source = Source::read();
    let imports = source.imports(|module, path| Some(source.named(module, path)?.0));
    let found = Vec::from_iter(
        imports
            .iter()
            .filter(|(from, to)| is_forbidden(from, to))
            .map(shown),
    );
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

/// `std::time::Instant` panics in WebAssembly.
#[test]
fn what_the_page_runs_takes_its_clock_from_the_platform() {
    let native = ["platform", "cli", "cluster", "bench"];
    for (module, text) in Source::read().code {
        let is_native = module.iter().any(|name| native.contains(&&**name));
        let has_own_clock = paths(&text)
            .iter()
            .any(|path| path.join("::").contains("time::Instant"));
        assert!(
            is_native || !has_own_clock,
            "{module:?} needs `platform::Instant`"
        );
    }
}

/// Files that still import each other. The list may only shrink.
const CYCLES: [&str; 0] = [];

/// A folder's `mod.rs` declares its files and holds what they share, so it forms no cycle with them.
#[test]
fn no_two_files_import_each_other() {
    let source = Source::read();
    let imports = source.imports(|module, path| source.defining(module, path));
    let is_cycle = |(from, to): &&(Module, Module)| {
        from < to && !to.starts_with(from) && imports.contains(&(to.clone(), from.clone()))
    };
    assert_eq!(
        Vec::from_iter(imports.iter().filter(is_cycle).map(shown)),
        CYCLES
    );
}

#[test]
fn an_import_is_followed_through_braces_and_a_folders_face() {
    let source = Source::read();
    let imports = source.imports(|module, path| source.defining(module, path));
    let imports = Vec::from_iter(imports.iter().map(shown));
    for import in ["cnf::model -> cnf::lit", "dimacs::arena -> cnf::formula"] {
        assert!(imports.contains(&import.to_owned()), "{import}");
    }
}
