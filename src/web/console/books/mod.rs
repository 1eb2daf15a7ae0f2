//! The clerk's pages. All of them read the ledger.

pub mod close;
pub mod downloads;
pub mod entries;
pub mod month_end;
pub mod payout;
pub mod posting;

trait OrUnknown {
    fn or_unknown(&self) -> String;
}

impl<T: ToString> OrUnknown for Option<T> {
    fn or_unknown(&self) -> String {
        self.as_ref().map_or("unknown".to_owned(), T::to_string)
    }
}
