//! The id that ties a request's error page to its lines in the log.

tokio::task_local! {
    pub static REQUEST_ID: String;
}

pub fn request_id() -> String {
    REQUEST_ID.try_with(String::clone).unwrap_or_default()
}
