//! Pieces of SQL in which each column is named once, so that no two can be swapped.

/// `a, b`, with `$prefix` before each.
macro_rules! list {
    ($prefix:literal $first:ident $($column:ident)*) => {
        concat!($prefix, stringify!($first), $(", ", $prefix, stringify!($column)),*)
    };
}

/// `INSERT INTO table AS stored (a, b) SELECT r.a, r.b`, for rows that the caller names `r`.
/// Columns after a `;` take the SQL beside them instead.
macro_rules! insert {
    ($table:ident: $($column:ident)+ $(; $($other:ident = $value:literal),+)?) => {
        concat!(
            "INSERT INTO ", stringify!($table), " AS stored (",
            $crate::store::sql::list!("" $($column)+), $($(", ", stringify!($other),)+)?
            ") SELECT ", $crate::store::sql::list!("r." $($column)+), $($(", ", $value,)+)? " "
        )
    };
}

/// `(a, b) = (excluded.a, excluded.b)`, or from the rows of another name.
macro_rules! assign {
    ($prefix:literal $($column:ident)+) => {
        concat!(
            "(", $crate::store::sql::list!("" $($column)+),
            ") = (", $crate::store::sql::list!($prefix $($column)+), ")"
        )
    };
}

pub(super) use {assign, insert, list};

#[cfg(test)]
#[test]
fn every_insert_names_its_columns() {
    let mut inserts = 0;
    let folders = ["store", "store/ledger"]
        .map(|folder| std::fs::read_dir(format!("{}/src/{folder}", env!("CARGO_MANIFEST_DIR"))));
    let paths = folders.into_iter().flat_map(Result::unwrap).map(|file| file.unwrap().path());
    for path in paths.filter(|path| path.is_file()) {
        let source = std::fs::read_to_string(&path).unwrap();
        for rest in source.split("INSERT INTO ").skip(1).filter(|_| !path.ends_with("sql.rs")) {
            let words: Vec<_> = rest.split_whitespace().take(4).collect();
            let next = if words[1] == "AS" { words[3] } else { words[1] };
            assert!(next.starts_with('('), "{path:?}: {words:?}");
            inserts += 1;
        }
    }
    assert!(inserts > 10);
}
