-- Where few payments fail, finding them by time alone reads the whole table.
CREATE INDEX payments_failed ON payments (created_at) WHERE state = 'failed';
