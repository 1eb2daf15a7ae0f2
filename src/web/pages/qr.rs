//! Draws a QR code: as one SVG path for the page, and as a picture to save.

use std::fmt::Write;

use qrcode::{Color, QrCode};

use crate::{providers::qr::decode, state::QrImage};

/// Scanners need this many light modules around the code.
const QUIET_ZONE: usize = 4;
const PIXELS_A_MODULE: usize = 12;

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

/// Its type, such as `png`, and its bytes.
pub fn picture(image: &QrImage) -> Option<(&str, Vec<u8>)> {
    let code = match image {
        QrImage::Text(text) => QrCode::new(text).ok()?,
        QrImage::Bitmap(source) => {
            let (kind, encoded) = source.strip_prefix("data:image/")?.split_once(";base64,")?;
            return Some((kind, decode(encoded)?));
        }
    };
    let side = (code.width() + 2 * QUIET_ZONE) * PIXELS_A_MODULE;
    let module = |pixel: usize| {
        (pixel / PIXELS_A_MODULE).checked_sub(QUIET_ZONE).filter(|at| *at < code.width())
    };
    let shade = |at: usize| {
        module(at % side).zip(module(at / side)).map_or(u8::MAX, |at| code[at].select(0, u8::MAX))
    };
    let (mut bytes, length) = (Vec::new(), side.try_into().ok()?);
    let mut writer = png::Encoder::new(&mut bytes, length, length).write_header().ok()?;
    writer.write_image_data(&(0..side * side).map(shade).collect::<Vec<_>>()).ok()?;
    writer.finish().ok()?;
    Some(("png", bytes))
}
