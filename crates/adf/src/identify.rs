//! Tells ADF files from the other files that share their container or their extension.

const OLE2_SIGNATURE: &[u8] = b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1";

/// Whether a file that begins with `prefix` is an OLE2 compound file, as every ADF file is.
///
/// Parsing refuses the other kinds of compound file by name.
pub fn sniff(prefix: &[u8]) -> bool {
    prefix.starts_with(OLE2_SIGNATURE)
}

/// Names another format that uses the extension `.adf`, as in `an Amiga disk image`.
pub fn other_format(prefix: &[u8]) -> Option<&'static str> {
    match prefix {
        [b'D', b'O', b'S', 0..=7, ..] => Some("an Amiga disk image"),
        _ if prefix.starts_with(b"UAE-1ADF") || prefix.starts_with(b"UAE--ADF") => {
            Some("an extended Amiga disk image")
        }
        [_, _, _, _, rest @ ..] if rest.starts_with(b"ADF Database Version") => {
            Some("a CGNS database")
        }
        _ if prefix.starts_with(b"\x89HDF\r\n\x1a\n") => {
            Some("an HDF5 file, such as CGNS or the Allotrope Data Format")
        }
        _ if prefix.starts_with(b"GRID1.2") || prefix.starts_with(b"\0\0\x27\x0a\xff\xff") => {
            Some("a part of an ArcInfo grid")
        }
        _ => None,
    }
}

/// What a compound file is, going by the names at its top level.
pub(crate) fn compound_file_kind<'a>(mut names: impl Iterator<Item = &'a str>) -> &'static str {
    let kind = names.find_map(|name| match name {
        "WordDocument" => Some("a Word document"),
        "Workbook" | "Book" => Some("an Excel workbook"),
        "PowerPoint Document" => Some("a PowerPoint presentation"),
        "VisioDocument" => Some("a Visio drawing"),
        "EncryptedPackage" => Some("an encrypted Office document"),
        _ if name.starts_with("__substg1.0_") => Some("an Outlook message"),
        _ if name.starts_with('\u{4840}') => Some("a Windows Installer package"),
        _ => None,
    });
    kind.unwrap_or("another kind of OLE2 compound file")
}
