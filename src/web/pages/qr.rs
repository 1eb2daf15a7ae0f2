//! Draws a QR code as one SVG path.

use std::fmt::Write;

use qrcode::{Color, QrCode};

use crate::state::QrImage;

/// Scanners need this many light modules around the code.
const QUIET_ZONE: usize = 4;

pub enum Code<'a> {
    Drawn { size: usize, path: String },
    Bitmap(&'a str),
}

impl<'a> Code<'a> {
    pub fn of(image: &'a QrImage) -> Option<Self> {
        let code = match image {
            QrImage::Bitmap(source) => return Some(Self::Bitmap(source)),
            QrImage::Text(text) => QrCode::new(text).ok()?,
        };
        // A stroke for each dark run, in relative moves: a fraction of the size of a square each.
        let mut path = String::new();
        for (y, row) in code.to_colors().chunks(code.width()).enumerate() {
            write!(path, "M{QUIET_ZONE} {}.5", y + QUIET_ZONE).ok()?;
            for run in row.chunk_by(|a, b| a == b) {
                match run[0] {
                    Color::Dark => write!(path, "h{}", run.len()).ok()?,
                    Color::Light => write!(path, "m{} 0", run.len()).ok()?,
                }
            }
        }
        Some(Self::Drawn { size: code.width() + 2 * QUIET_ZONE, path })
    }
}
