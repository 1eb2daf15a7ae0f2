-- For the console's Setup page. No existing row is read or rewritten.

-- The parts of the settings that ticks of the checklist rest on. What happened before a part last
-- changed says nothing of it as it is now.
CREATE TABLE setup_grounds (
    name       text COLLATE "C" PRIMARY KEY,
    digest     text NOT NULL,
    -- Null until it first changes.
    changed_at timestamptz
);

-- The payments that have shown a step of the checklist to work, so that they are found again
-- however many follow. The evidence itself stays in their records.
CREATE TABLE setup_bookmarks (
    account  text COLLATE "C" NOT NULL,
    step     text NOT NULL,
    -- Empty for a step that concerns no provider.
    provider text NOT NULL,
    payment  text COLLATE "C" NOT NULL,
    PRIMARY KEY (account, step, provider)
);

-- What an operator says that they saw in the portal.
CREATE TABLE setup_ticks (
    account   text COLLATE "C" NOT NULL,
    step      text NOT NULL,
    ticked_by text NOT NULL,
    ticked_at timestamptz NOT NULL,
    PRIMARY KEY (account, step)
);

-- The latest few refused messages of each kind, for each account or provider. Anyone can cause a
-- row, so nothing in it comes from the message.
CREATE TABLE refusals (
    request_id text COLLATE "C" PRIMARY KEY,
    kind       text NOT NULL,
    -- The account, or for a notice the provider.
    addressee  text COLLATE "C" NOT NULL,
    at         timestamptz NOT NULL,
    reason     text NOT NULL,
    -- Null until they have been worked out, which may be never.
    causes     text[]
);
