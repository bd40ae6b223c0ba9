//! Which of a crate's files use which, and whether any use each other in a circle.
//!
//! A file uses the file that defines an item that it names. Declaring a module and re-exporting an
//! item are no uses, and neither is what a test module does.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

use anyhow::{Result, anyhow};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::workspace::{Package, read};

/// The names in a path, such as `crate`, `area` and `Area`.
type Names = Vec<String>;

/// Re-exports are followed this far, which ends a loop of them.
const MOST_RE_EXPORTS: usize = 16;

#[derive(Default)]
struct Module {
    /// What each imported name stands for.
    imports: BTreeMap<String, Names>,
    /// The paths in its code, and those that it imports for itself.
    mentions: BTreeSet<Names>,
}

/// A crate's modules, by their paths from its root.
struct Modules(BTreeMap<Names, Module>);

pub(super) fn problems(package: &Package) -> Result<Vec<String>> {
    let mut files = Vec::new();
    collect_files(&package.directory().join("src"), &[], &mut files)?;
    Ok(Modules::parse(files)?.circles())
}

fn collect_files(folder: &Path, parent: &[String], files: &mut Vec<(Names, String)>) -> Result<()> {
    for entry in folder.read_dir()? {
        let path = entry?.path();
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let mut module = parent.to_vec();
        if !["lib", "main", "mod"].contains(&&*stem) {
            module.push(stem.into_owned());
        }
        if path.is_dir() {
            collect_files(&path, &module, files)?;
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            files.push((module, read(&path)?));
        }
    }
    Ok(())
}

impl Modules {
    fn parse(files: Vec<(Names, String)>) -> Result<Self> {
        let mut modules = BTreeMap::<Names, Module>::new();
        for (name, text) in files {
            let tokens = text.parse().map_err(|error| anyhow!("{name:?}: {error}"))?;
            modules.entry(name).or_default().scan(tokens);
        }
        Ok(Self(modules))
    }

    /// The module that a path leads to, and whether it names an item there and not the module.
    fn resolve(&self, from: &Names, path: &[String], hops: usize) -> Option<(Names, bool)> {
        let mut here = from.clone();
        for (position, name) in path.iter().enumerate() {
            let child = [&here[..], std::slice::from_ref(name)].concat();
            let import = self.0.get(&here)?.imports.get(name);
            match (name.as_str(), import) {
                ("crate", _) => here.clear(),
                ("super", _) => drop(here.pop()),
                ("self", _) => {}
                _ if self.0.contains_key(&child) && position + 1 < path.len() => here = child,
                (_, Some(import)) if import[0] != *name || import.len() > 1 => {
                    match self.resolve(&here, import, hops.checked_sub(1)?)? {
                        (module, false) => here = module,
                        item => return Some(item),
                    }
                }
                _ if self.0.contains_key(&child) => here = child,
                _ => return (position > 0).then_some((here, true)),
            }
        }
        Some((here, false))
    }

    fn used_by(&self, name: &Names) -> BTreeSet<Names> {
        let found = self.0[name].mentions.iter();
        found
            .filter_map(|path| self.resolve(name, path, MOST_RE_EXPORTS))
            .filter(|(module, is_item)| *is_item && module != name)
            .map(|(module, _)| module)
            .collect()
    }

    /// Short circles that together take in every module that lies on any.
    fn circles(&self) -> Vec<String> {
        let uses: BTreeMap<_, _> = self.0.keys().map(|m| (m, self.used_by(m))).collect();
        let (mut named, mut problems) = (BTreeSet::new(), Vec::new());
        for &start in uses.keys() {
            let Some(circle) = shortest_circle(&uses, start).filter(|_| !named.contains(start))
            else {
                continue;
            };
            named.extend(circle.iter().copied());
            let shown = circle.iter().map(|module| match module.is_empty() {
                true => "crate".to_owned(),
                false => module.join("::"),
            });
            problems.push(format!(
                "modules use each other in a circle, {}; move what they share to a lower one",
                shown.collect::<Vec<_>>().join(" → ")
            ));
        }
        problems
    }
}

fn shortest_circle<'a>(
    uses: &'a BTreeMap<&Names, BTreeSet<Names>>,
    start: &'a Names,
) -> Option<Vec<&'a Names>> {
    let (mut seen, mut ways) = (BTreeSet::new(), VecDeque::from([vec![start]]));
    while let Some(way) = ways.pop_front() {
        for next in &uses[way.last()?] {
            let longer = [&way[..], &[next]].concat();
            if next == start {
                return Some(longer);
            } else if seen.insert(next) {
                ways.push_back(longer);
            }
        }
    }
    None
}

impl Module {
    fn scan(&mut self, stream: TokenStream) {
        let tokens: Vec<_> = stream.into_iter().collect();
        let mut rest = &tokens[..];
        let mut is_public = false;
        while let Some(first) = rest.first() {
            let mut taken = 1;
            match first {
                _ if is_test_attribute(first) => {
                    taken = 1 + rest.iter().position(ends_an_item).unwrap_or(0);
                }
                // The restriction of `pub(crate)` is no path.
                TokenTree::Group(_) if is_public => {}
                TokenTree::Group(group) => self.scan(group.stream()),
                TokenTree::Ident(word) if word == "use" && !is_mark(rest.get(1), '<') => {
                    taken = rest
                        .iter()
                        .position(|token| is_mark(Some(token), ';'))
                        .unwrap_or(1);
                    self.import(&rest[1..taken], &[], is_public);
                }
                TokenTree::Ident(_) => {
                    let path = leading_path(rest);
                    taken = 3 * path.len() - 2;
                    self.mentions.insert(path);
                }
                // A field or a method is no imported name.
                TokenTree::Punct(mark) if mark.as_char() == '.' && !is_mark(rest.get(2), ':') => {
                    taken += usize::from(matches!(rest.get(1), Some(TokenTree::Ident(_))));
                }
                _ => {}
            }
            is_public = match first {
                TokenTree::Ident(word) => word == "pub",
                TokenTree::Group(_) => is_public,
                _ => false,
            };
            rest = &rest[taken..];
        }
    }

    fn import(&mut self, tree: &[TokenTree], prefix: &[String], is_public: bool) {
        let branches = tree.split(|token| is_mark(Some(token), ','));
        for branch in branches.filter(|branch| !branch.is_empty()) {
            let mut path = [prefix, &leading_path(branch)].concat();
            let name = match branch.last() {
                Some(TokenTree::Group(group)) => {
                    let inner: Vec<_> = group.stream().into_iter().collect();
                    self.import(&inner, &path, is_public);
                    continue;
                }
                Some(TokenTree::Ident(name)) if name != "self" => name.to_string(),
                Some(TokenTree::Ident(_)) => prefix.last().cloned().unwrap_or_default(),
                _ => {
                    path.push("*".into());
                    "*".into()
                }
            };
            if !is_public {
                self.mentions.insert(path.clone());
            }
            if name != "*" && !path.is_empty() {
                self.imports.insert(name, path);
            }
        }
    }
}

/// The names of `a::b::c` at the start of the tokens.
fn leading_path(tokens: &[TokenTree]) -> Names {
    let mut path = Names::new();
    for step in tokens.chunks(3) {
        let TokenTree::Ident(name) = &step[0] else {
            break;
        };
        path.push(name.to_string());
        if !(is_mark(step.get(1), ':') && is_mark(step.get(2), ':')) {
            break;
        }
    }
    path
}

fn is_mark(token: Option<&TokenTree>, mark: char) -> bool {
    matches!(token, Some(TokenTree::Punct(found)) if found.as_char() == mark)
}

fn is_test_attribute(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket
        && group.stream().to_string().replace(' ', "") == "cfg(test)")
}

fn ends_an_item(token: &TokenTree) -> bool {
    is_mark(Some(token), ';')
        || matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn circles(files: &[(&str, &str)]) -> Vec<String> {
        let file = |&(name, text): &(&str, &str)| {
            let names = name.split_terminator("::").map(String::from).collect();
            (names, text.to_owned())
        };
        let modules = Modules::parse(files.iter().map(file).collect()).unwrap();
        let way = |problem: &String| problem.split([',', ';']).nth(1).unwrap().trim().to_owned();
        modules.circles().iter().map(way).collect()
    }

    #[test]
    fn follows_re_exports_to_the_defining_file() {
        let root = ("", "mod a; mod b; pub use a::A; pub use b::{B as Bee};");
        let a = ("a", "use crate::{Bee}; pub struct A;");
        assert!(circles(&[root, a, ("b", "pub struct B;")]).is_empty());
        let b = ("b", "pub struct B; fn f() { vec![crate::A]; }");
        assert_eq!(circles(&[root, a, b]), ["a → b → a"]);
    }

    #[test]
    fn a_parent_and_its_child_can_form_a_circle() {
        let child = ("a::b", "use super::A; pub(super) fn f() {}");
        let declares = ("a", "mod b; pub(crate) use b::f; struct A;");
        assert!(circles(&[("", "mod a;"), declares, child]).is_empty());
        let calls = ("a", "mod b; struct A; fn g() { b::f() }");
        assert_eq!(circles(&[("", "mod a;"), calls, child]), ["a → a::b → a"]);
    }

    #[test]
    fn tests_may_use_anything() {
        let a = ("a", "struct A; #[cfg(test)] mod tests { use crate::b::B; }");
        let b = ("b", "use crate::a::{self}; struct B(a::A);");
        assert!(circles(&[("", "mod a; mod b;"), a, b]).is_empty());
    }
}
