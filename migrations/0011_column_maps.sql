-- How a clerk has said that a report or a statement is to be read. `book` is Cornerstone or a provider.
CREATE TABLE column_maps (
    account   text COLLATE "C" NOT NULL,
    book      text COLLATE "C" NOT NULL,
    columns   json NOT NULL,
    chosen_by text NOT NULL,
    chosen_at timestamptz NOT NULL,
    PRIMARY KEY (account, book)
);

-- When each account was last compared with Cornerstone's book.
CREATE TABLE portal_comparisons (
    account     text COLLATE "C" PRIMARY KEY,
    compared_at timestamptz NOT NULL
);
INSERT INTO portal_comparisons (account, compared_at)
SELECT account, max(ran_at) FROM reconciliations
WHERE result -> 1 -> 'books' -> 0 ->> 'standing' = 'compared' GROUP BY account;
