//! The syntax of WKT: keywords with bracketed values and children.

use crate::text::{excerpt, number};
use crate::{CrsError, MAX_WKT_DEPTH};

/// Keywords that have one meaning under several spellings, and the one that stands for them.
const SYNONYMS: &[(&str, &[&str])] = &[
    (
        "GEODCRS",
        &[
            "GEOGCRS",
            "GEODETICCRS",
            "GEOGRAPHICCRS",
            "BASEGEODCRS",
            "BASEGEOGCRS",
        ],
    ),
    ("PROJCRS", &["PROJECTEDCRS", "BASEPROJCRS"]),
    ("COMPOUNDCRS", &["COMPD_CS"]),
    ("VERTCRS", &["VERT_CS", "VERTCS", "VERTICALCRS"]),
    ("DATUM", &["GEODETICDATUM", "TRF", "ENSEMBLE"]),
    ("ELLIPSOID", &["SPHEROID"]),
    ("PRIMEM", &["PRIMEMERIDIAN"]),
    ("METHOD", &["PROJECTION"]),
    ("UNIT", &["LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT"]),
    ("ID", &["AUTHORITY"]),
];

/// Children that describe an object and never change its coordinates.
const DESCRIPTIVE: &[&str] = &[
    "ID",
    "REMARK",
    "USAGE",
    "SCOPE",
    "AREA",
    "BBOX",
    "VERTICALEXTENT",
    "TIMEEXTENT",
    "ANCHOR",
    "ANCHOREPOCH",
    "MEMBER",
    "ENSEMBLEACCURACY",
    "DYNAMIC",
    "VERSION",
    "OPERATIONACCURACY",
    "METADATA",
    "DEFININGTRANSFORMATION",
];

/// Some programs give an angular unit to only seven digits.
const ROUNDED_UNIT: f64 = 1e-6;

#[derive(Debug, Clone)]
pub(crate) struct Node {
    /// In upper case, as written.
    pub(crate) spelling: String,
    /// Quoted texts, numbers and bare words, in order.
    pub(crate) values: Vec<String>,
    pub(crate) children: Vec<Node>,
}

pub(crate) fn recognises(text: &str) -> bool {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_alphabetic() || c == '_');
    let keyword = text[..text.len() - rest.len()].to_ascii_uppercase();
    let opens = rest.trim_start();
    !keyword.is_empty()
        && (opens.starts_with('[')
            || opens.starts_with('(') && (keyword.ends_with("CS") || keyword.ends_with("CRS")))
}

/// Reads the outermost nodes: ESRI writes a vertical system after the horizontal one.
pub(crate) fn parse(text: &str) -> Result<Vec<Node>, CrsError> {
    let mut rest = text;
    let top = contents(&mut rest, "", None, 0)?;
    match top.values.first() {
        Some(stray) => Err(malformed("text outside its brackets", stray)),
        None => Ok(top.children),
    }
}

/// Reads items up to and including the closing bracket, or to the end if there is none to expect.
fn contents(
    rest: &mut &str,
    keyword: &str,
    close: Option<char>,
    depth: usize,
) -> Result<Node, CrsError> {
    if depth > MAX_WKT_DEPTH {
        return Err(CrsError::TooDeep);
    }
    let mut node = Node {
        spelling: keyword.to_uppercase(),
        values: Vec::new(),
        children: Vec::new(),
    };
    loop {
        *rest = rest.trim_start();
        if rest.starts_with(['"', '“']) {
            node.values.push(quoted(rest)?);
        } else {
            let end = rest.find(|c: char| c.is_whitespace() || ",[]()\"".contains(c));
            let (word, after) = rest.split_at(end.unwrap_or(rest.len()));
            if word.is_empty() {
                return Err(malformed("a missing value", rest));
            }
            *rest = after.trim_start();
            match rest.strip_prefix(['[', '(']) {
                Some(inside) => {
                    let close = if rest.starts_with('[') { ']' } else { ')' };
                    *rest = inside;
                    node.children
                        .push(contents(rest, word, Some(close), depth + 1)?);
                }
                None => node.values.push(word.into()),
            }
        }
        *rest = rest.trim_start();
        let mut chars = rest.chars();
        let next = chars.next();
        if next != close && next != Some(',') {
            return Err(malformed("a missing comma or an unmatched bracket", rest));
        }
        *rest = chars.as_str();
        if next == close {
            return Ok(node);
        }
    }
}

/// Reads a quoted text, in which a doubled quote stands for one.
fn quoted(rest: &mut &str) -> Result<String, CrsError> {
    let close = if rest.starts_with('"') { '"' } else { '”' };
    let mut chars = rest.chars();
    chars.next();
    let mut text = String::new();
    while let Some(c) = chars.next() {
        if c == close {
            if !chars.as_str().starts_with(close) {
                *rest = chars.as_str();
                return Ok(text);
            }
            chars.next();
        }
        text.push(c);
    }
    Err(malformed("an unclosed quote", rest))
}

fn malformed(fault: &str, rest: &str) -> CrsError {
    let place = if rest.is_empty() {
        "its end".into()
    } else {
        format!("`{}`", excerpt(rest))
    };
    CrsError::invalid(
        format!("the WKT has {fault} at {place}"),
        "check that it was copied whole",
    )
}

impl Node {
    pub(crate) fn keyword(&self) -> &str {
        let synonym = SYNONYMS
            .iter()
            .find(|(_, others)| others.contains(&self.spelling.as_str()));
        synonym.map_or(&self.spelling, |&(keyword, _)| keyword)
    }

    pub(crate) fn name(&self) -> &str {
        self.values.first().map_or("", |name| name.trim())
    }

    /// The node as messages name it.
    pub(crate) fn label(&self) -> String {
        format!("{}[\"{}\"]", excerpt(&self.spelling), excerpt(self.name()))
    }

    pub(crate) fn all<'a>(&'a self, keyword: &'a str) -> impl Iterator<Item = &'a Node> {
        self.children
            .iter()
            .filter(move |child| child.keyword() == keyword)
    }

    pub(crate) fn optional<'a>(&'a self, keyword: &'a str) -> Result<Option<&'a Node>, CrsError> {
        let mut found = self.all(keyword);
        match (found.next(), found.next()) {
            (_, Some(second)) => Err(CrsError::invalid(
                format!("{} has {} twice", self.label(), second.spelling),
                "remove one",
            )),
            (first, None) => Ok(first),
        }
    }

    pub(crate) fn required<'a>(&'a self, keyword: &'a str) -> Result<&'a Node, CrsError> {
        self.optional(keyword)?.ok_or_else(|| {
            CrsError::invalid(format!("{} has no {keyword}", self.label()), "add it")
        })
    }

    /// The `N` numbers after the name. One more is an error, as a decimal comma would cause it.
    pub(crate) fn numbers<const N: usize>(&self) -> Result<[f64; N], CrsError> {
        let texts = self.values.get(1..).unwrap_or_default();
        let values: Vec<f64> = texts
            .iter()
            .map(|text| number(text, &self.label()))
            .collect::<Result<_, _>>()?;
        values.try_into().map_err(|_| {
            CrsError::invalid(
                format!(
                    "{} has {} numbers instead of {N}",
                    self.label(),
                    texts.len()
                ),
                "write each once, with a point as the decimal mark",
            )
        })
    }

    /// Refuses children that are neither expected nor descriptive.
    pub(crate) fn allow(&self, expected: &[&str]) -> Result<(), CrsError> {
        let known = |child: &Node| {
            expected.contains(&child.keyword()) || DESCRIPTIVE.contains(&child.keyword())
        };
        match self.children.iter().find(|child| !known(child)) {
            None => Ok(()),
            Some(child) if child.keyword() == "EXTENSION" => Err(CrsError::unsupported(
                format!("{}, which overrides the WKT around it,", child.label()),
                "remove it, or give its PROJ string as the system",
            )),
            Some(child) => Err(CrsError::invalid(
                format!(
                    "{} is not known inside {}, and could change the result",
                    excerpt(&child.spelling),
                    self.label()
                ),
                "correct its spelling or remove it",
            )),
        }
    }

    pub(crate) fn epsg_code(&self) -> Option<u32> {
        let id = self
            .all("ID")
            .find(|id| id.name().eq_ignore_ascii_case("EPSG"))?;
        id.values.get(1)?.trim().parse().ok()
    }

    /// The name and the size of the node's unit: in metres, radians or unity.
    pub(crate) fn unit(&self) -> Result<Option<(&str, f64)>, CrsError> {
        self.optional("UNIT")?.map(Node::as_unit).transpose()
    }

    pub(crate) fn as_unit(&self) -> Result<(&str, f64), CrsError> {
        match self.numbers()? {
            [size] if size > 0.0 => Ok((self.name(), size)),
            _ => Err(CrsError::invalid(
                format!("{} has no positive size", self.label()),
                "give its conversion factor",
            )),
        }
    }

    /// The degrees in the node's angular unit.
    pub(crate) fn degrees_per_unit(&self) -> Result<Option<f64>, CrsError> {
        Ok(self.unit()?.map(|(_, radians)| {
            // WKT rounds π/180, and taking its digits at their word would move a meridian.
            let degrees = radians.to_degrees();
            let exact = [1.0, 0.9, 1.0 / 60.0, 1.0 / 3600.0, 1.0 / 3.6e6];
            exact
                .into_iter()
                .find(|exact| (degrees / exact - 1.0).abs() < ROUNDED_UNIT)
                .unwrap_or(degrees)
        }))
    }
}
