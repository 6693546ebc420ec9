//! A directory of instances with a table of their best known lengths, such as a collection from the
//! University of Waterloo.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use evotsp_places::{Columns, Reading};
use evotsp_text::{Error, MAX_BYTES, ParseError, normalize_name, quote_text, read_file};

/// The accepted headers of the name column and of the length column.
const COLUMN_NAMES: [&[&str]; 2] = [
    &["name", "instance", "problem", "file"],
    &["best known", "best known length", "bks", "best", "optimum", "optimal", "length"],
];

const TSPLIB_EXTENSIONS: [&str; 2] = [".tsp", ".atsp"];
const TABLE_EXTENSIONS: [&str; 2] = [".csv", ".tsv"];

/// The best known tour lengths of some instances. They need not be optimal.
#[derive(Clone, Debug, Default)]
pub struct BestKnownLengths {
    /// Keyed by [`to_lookup_key`].
    lengths: HashMap<String, f64>,
}

impl BestKnownLengths {
    /// Reads a table with the columns `name` and `best_known`. Rows without a length are skipped.
    pub fn read(path: &Path) -> Result<Self, Error> {
        Self::from_columns(&read_columns(path)?, path)
    }

    fn from_columns(table: &Columns, path: &Path) -> Result<Self, Error> {
        let mut lengths = HashMap::new();
        for ((line, name), length) in
            table.iter_cells(0).zip(table.parse_numbers(1, &Reading::default())?)
        {
            let Some(length) = length else { continue };
            let message = if name.is_empty() {
                "the name is missing".to_owned()
            } else if !(length > 0.0 && length.is_finite()) {
                format!("invalid tour length {length}: expected a positive number or an empty cell")
            } else if let Some(previous) = lengths.insert(to_lookup_key(name), length)
                && previous != length
            {
                format!(
                    "{} has length {length} here but {previous} in an earlier row",
                    quote_text(name)
                )
            } else {
                continue;
            };
            return Err(ParseError::at_line(line, message).into_error(&path.display().to_string()));
        }
        Ok(Self { lengths })
    }

    /// Returns the length for the instance name or file name `name`. The lookup ignores letter case,
    /// parent directories and the extension of an instance file.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.lengths.get(&to_lookup_key(name)).copied()
    }
}

/// The instance files of a directory, in alphabetical order, each with its best known length.
#[derive(Clone, Debug)]
pub struct Collection {
    /// All TSPLIB files, and the CSV files that have a best known length.
    pub files: Vec<(PathBuf, Option<f64>)>,
    /// The path of the table of best known lengths.
    pub table_path: PathBuf,
}

impl Collection {
    /// Lists `directory`. Exactly one of its CSV files must be a table of [`BestKnownLengths`].
    pub fn read(directory: &Path) -> Result<Self, Error> {
        let build_error = |message: String| {
            ParseError::without_line(message).into_error(&directory.display().to_string())
        };
        let mut paths = list_visible_files(directory)
            .map_err(|error| build_error(format!("cannot read the directory: {error}")))?;
        paths.sort();

        let (mut tables, mut errors) = (Vec::new(), Vec::new());
        for path in paths.iter().filter(|path| has_extension(path, TABLE_EXTENSIONS)) {
            match read_columns(path) {
                Ok(table) => tables.push((path.clone(), table)),
                Err(error) => errors.push(error),
            }
        }
        let quote_file_name = |path: &Path| quote_text(&to_file_name(path));
        let (table_path, best_known) = match (&tables[..], &errors[..]) {
            ([(path, table)], _) => (path, BestKnownLengths::from_columns(table, path)?),
            ([(first, _), (second, _), ..], _) => {
                let (first, second) = (quote_file_name(first), quote_file_name(second));
                let message = format!("both {first} and {second} list best known lengths");
                return Err(build_error(message));
            }
            ([], [error]) => return Err(build_error(format!("its table is invalid: {error}"))),
            ([], _) => {
                let message = "it has no CSV file with the columns name and best_known";
                return Err(build_error(message.into()));
            }
        };

        let mut files = Vec::new();
        for path in paths.into_iter().filter(|path| path != table_path) {
            let length = best_known.get(&to_file_name(&path));
            if has_extension(&path, TSPLIB_EXTENSIONS)
                || (length.is_some() && has_extension(&path, TABLE_EXTENSIONS))
            {
                files.push((path, length));
            }
        }
        if files.iter().all(|(_, length)| length.is_none()) {
            let table_name = quote_file_name(table_path);
            return Err(build_error(format!("{table_name} names none of its files")));
        }
        Ok(Self { files, table_path: table_path.clone() })
    }
}

fn read_columns(path: &Path) -> Result<Columns, Error> {
    Columns::parse(&read_file(path, MAX_BYTES)?, &path.display().to_string(), &COLUMN_NAMES, 2)
}

/// Like a shell's `*`, this skips hidden files, such as the `._a.tsp` that macOS creates.
fn list_visible_files(directory: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(directory)? {
        let path = entry?.path();
        if path.is_file() && !to_file_name(&path).starts_with('.') {
            paths.push(path);
        }
    }
    Ok(paths)
}

fn to_file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn has_extension(path: &Path, extensions: [&str; 2]) -> bool {
    let name = to_file_name(path).to_lowercase();
    extensions.iter().any(|extension| name.trim_end_matches(".gz").ends_with(extension))
}

/// Returns `name` in lower case, without parent directories or the extension of an instance file.
fn to_lookup_key(name: &str) -> String {
    let name = normalize_name(name.rsplit(['/', '\\']).next().unwrap_or(name));
    let name = name.trim_end_matches(".gz");
    let mut extensions = TSPLIB_EXTENSIONS.iter().chain(&TABLE_EXTENSIONS);
    extensions.find_map(|extension| name.strip_suffix(extension)).unwrap_or(name).to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns the file names and lengths of a directory with these `tables` and some empty files.
    fn read_collection(tables: &[&str]) -> Result<Vec<(String, Option<f64>)>, String> {
        let directory = tempfile::tempdir().unwrap();
        for name in ["a1.tsp", "B2.ATSP.gz", "c3.tsp", "a1.tour", "._a1.tsp", "notes.txt"] {
            fs::write(directory.path().join(name), "").unwrap();
        }
        for (index, table) in tables.iter().enumerate() {
            fs::write(directory.path().join(format!("table{index}.csv")), table).unwrap();
        }
        let files = Collection::read(directory.path()).map_err(|error| error.to_string())?.files;
        Ok(files.into_iter().map(|(path, length)| (to_file_name(&path), length)).collect())
    }

    #[test]
    fn lengths_are_independent_of_csv_dialect() {
        let expected = [("B2.ATSP.gz", Some(7.5)), ("a1.tsp", Some(1019.0)), ("c3.tsp", None)];
        for table in [
            "name,cities,best_known\na1,237,1019\nb2,9,7.5\nabsent,5,12\n",
            "\u{feff}Records\r\n\r\nInstance;Best Known\r\nA1.tsp;1019\r\n\r\nvlsi/b2;7,5\r\nc3;\r\n",
            "BKS\tFile\n1019\ta1\n7.5\tB2.ATSP.gz\n1019\ta1\n",
        ] {
            let expected = expected.map(|(name, length)| (name.to_owned(), length));
            assert_eq!(read_collection(&[table, "x,y\n1,2\n"]), Ok(expected.to_vec()), "{table}");
        }
    }

    #[test]
    fn collection_includes_csv_instance_with_best_known_length() {
        let files = read_collection(&["name,best_known\ntable1,12\n", "x,y\n1,2\n"]).unwrap();
        assert_eq!(files.last(), Some(&("table1.csv".to_owned(), Some(12.0))));
    }

    #[test]
    fn invalid_collection_is_rejected() {
        const VALID_TABLE: &str = "name,best_known\na1,5\n";
        for (tables, expected) in [
            (&[][..], "no CSV file with the columns name and best_known"),
            (&["name,cities\na1,5\n"], "no header row has the columns"),
            (&[VALID_TABLE, VALID_TABLE], "list best known lengths"),
            (&["name,best_known\nother,5\n"], "names none of its files"),
            (&["name,best_known\na1,5\nA1,6\n"], "has length 6 here but 5 in an earlier row"),
            (&["name,best_known\na1,0\n"], "invalid tour length 0"),
            (&["name,best_known\na1,short\n"], "is not a number"),
            (&["name,best_known\n,5\n"], "the name is missing"),
        ] {
            let error = read_collection(tables).unwrap_err();
            assert!(error.contains(expected), "{error}");
        }
    }
}
