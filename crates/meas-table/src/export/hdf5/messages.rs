//! The messages that an object header is made of (section IV.A.2). Addresses and lengths have 8 bytes.

use meas_core::SampleType;

/// The address of what does not exist.
pub(super) const UNDEFINED: [u8; 8] = [0xff; 8];
const UTF8: u8 = 1;

/// A message's type, and its body.
pub(super) struct Message(pub(super) u8, pub(super) Vec<u8>);

/// The type of a dataset's or an attribute's elements.
#[derive(Clone, Copy)]
pub(super) enum Datatype {
    Number(SampleType),
    /// UTF-8 of any length, which h5py gives as `str` in an attribute.
    Text,
}

impl Datatype {
    /// The version and the class, three bytes of flags, the size, and what the class needs besides.
    fn encode(self) -> Vec<u8> {
        use SampleType::{F32, F64, I8, I16, I32, I64, U8};

        let Self::Number(number) = self else {
            // A string of variable length, whose elements are bytes. Its size is that of a heap id.
            return [vec![0x19, 1, UTF8, 0, 16, 0, 0, 0], Self::Number(U8).encode()].concat();
        };
        let (size, bits) = (number.width() as u8, 8 * number.width() as u8);
        // 0x20 says that the mantissa's leading 1 is implied. The sign is the highest bit.
        let float = |exponent: u8, mantissa: u8| {
            let head = [0x11, 0x20, bits - 1, 0, size, 0, 0, 0, 0, 0, bits, 0];
            let bias = (1_u32 << (exponent - 1)) - 1;
            [&head[..], &[mantissa, exponent, 0, mantissa], &bias.to_le_bytes()].concat()
        };
        match number {
            F32 => float(8, 23),
            F64 => float(11, 52),
            _ => {
                let sign = if matches!(number, I8 | I16 | I32 | I64) { 0x08 } else { 0 };
                vec![0x10, sign, 0, 0, size, 0, 0, 0, 0, 0, bits, 0]
            }
        }
    }
}

/// Version 2: the rank, no flags, whether it is an array, and its length. `None` is a scalar.
fn dataspace(len: Option<u64>) -> Vec<u8> {
    match len {
        Some(len) => [&[2, 1, 0, 1][..], &len.to_le_bytes()].concat(),
        None => vec![2, 0, 0, 0],
    }
}

/// What makes an object a dataset whose `size` bytes lie together at `address`.
pub(super) fn dataset(datatype: Datatype, len: u64, address: u64, size: u64) -> Vec<Message> {
    let address = if size == 0 { UNDEFINED } else { address.to_le_bytes() };
    vec![
        Message(0x01, dataspace(Some(len))),
        Message(0x03, datatype.encode()),
        // Fill value, version 3: none is set.
        Message(0x05, vec![3, 0x0a]),
        // Layout, version 3: contiguous.
        Message(0x08, [&[3, 1][..], &address, &size.to_le_bytes()].concat()),
    ]
}

/// What makes an object a group with these members, each with the address of its header.
pub(super) fn group(members: &[(&str, u64)]) -> Vec<Message> {
    // Link, version 1, with the flags for a character set and a length of two bytes.
    let link = |(name, address): &(&str, u64)| {
        let length = (name.len() as u16).to_le_bytes();
        Message(
            0x06,
            [&[1, 0x11, UTF8][..], &length, name.as_bytes(), &address.to_le_bytes()].concat(),
        )
    };
    let (link_info, group_info) = (Message(0x02, no_index()), Message(0x0a, vec![0, 0]));
    [link_info, group_info].into_iter().chain(members.iter().map(link)).collect()
}

/// Goes before an object's attributes.
pub(super) fn attribute_info() -> Message {
    Message(0x15, no_index())
}

/// Says that the links or the attributes are all in the header, with no heap and no B-tree.
fn no_index() -> Vec<u8> {
    [&[0, 0][..], &UNDEFINED, &UNDEFINED].concat()
}

/// Version 3: the sizes of the name, the type and the shape; those three; and the data.
pub(super) fn attribute(name: &str, datatype: Datatype, len: Option<u64>, data: &[u8]) -> Message {
    let parts = [[name.as_bytes(), &[0]].concat(), datatype.encode(), dataspace(len)];
    let mut body = vec![3, 0];
    body.extend(parts.iter().flat_map(|part| (part.len() as u16).to_le_bytes()));
    body.push(UTF8);
    body.extend(parts.iter().flatten().chain(data));
    Message(0x0c, body)
}
