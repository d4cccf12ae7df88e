//! All of the file but its numbers: the superblock, the object headers and the heaps of texts.

use meas_core::SampleType;

use super::{
    checksum::with_checksum,
    messages::{self, Datatype, Message, UNDEFINED},
    tree::{Attribute, Attributes, Content, Entry, Folder},
};

pub(super) const SUPERBLOCK_BYTES: u64 = 48;
/// The least that the specification allows for a collection of the global heap.
const COLLECTION_BYTES: usize = 4096;
/// Of a collection, and of each object in it.
const HEAP_HEADER_BYTES: usize = 16;

/// What follows the numbers.
pub(super) struct Metadata {
    start: u64,
    bytes: Vec<u8>,
    /// Where the next dataset's numbers lie.
    next_numbers: u64,
    collection: Collection,
}

/// The part of the global heap that is being filled.
#[derive(Default)]
struct Collection {
    address: u64,
    objects: u16,
    /// Its free space, as positions in the metadata.
    free: std::ops::Range<usize>,
}

impl Metadata {
    pub(super) fn new(start: u64) -> Self {
        let collection = Collection::default();
        Self { start, bytes: Vec::new(), next_numbers: SUPERBLOCK_BYTES, collection }
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    fn end(&self) -> u64 {
        self.start + self.bytes.len() as u64
    }

    /// Version 2 (section II.A): the sizes of addresses and lengths, no flags, then the addresses of
    /// the base, an extension, the file's end and the root group.
    pub(super) fn superblock(&self, root: u64) -> Vec<u8> {
        let addresses = [[0; 8], UNDEFINED, self.end().to_le_bytes(), root.to_le_bytes()];
        with_checksum([&b"\x89HDF\r\n\x1a\n"[..], &[2, 8, 8, 0], addresses.as_flattened()].concat())
    }

    /// Adds a folder's datasets and then the folder, with `members` besides. Gives its address.
    pub(super) fn add_group<'a>(
        &mut self,
        folder: &'a Folder,
        mut members: Vec<(&'a str, u64)>,
    ) -> u64 {
        members.extend(folder.entries.iter().map(|entry| (&*entry.name, self.add_dataset(entry))));
        self.add_header(messages::group(&members), &folder.attributes)
    }

    fn add_dataset(&mut self, entry: &Entry) -> u64 {
        let messages = match &entry.content {
            Content::Numbers(array) => {
                let (address, size) = (self.next_numbers, array.byte_len());
                self.next_numbers += size;
                messages::dataset(Datatype::Number(array.sample_type()), array.len(), address, size)
            }
            Content::Texts(texts) => {
                let ids = self.add_texts(texts);
                let address = self.end();
                self.bytes.extend(&ids);
                messages::dataset(Datatype::Text, texts.len() as u64, address, ids.len() as u64)
            }
        };
        self.add_header(messages, &entry.attributes)
    }

    /// Version 2 (section IV.A.1.b), with the flag for a length of four bytes.
    fn add_header(&mut self, mut messages: Vec<Message>, attributes: &Attributes) -> u64 {
        messages.push(messages::attribute_info());
        messages.extend(attributes.iter().map(|(name, value)| self.attribute(name, value)));
        let mut body = Vec::new();
        for Message(kind, content) in messages {
            let [low, high] = (content.len() as u16).to_le_bytes();
            body.extend([kind, low, high, 0]);
            body.extend(content);
        }
        let address = self.end();
        let length = (body.len() as u32).to_le_bytes();
        self.bytes.extend(with_checksum([&b"OHDR\x02\x02"[..], &length, &body].concat()));
        address
    }

    fn attribute(&mut self, name: &str, value: &Attribute) -> Message {
        let [whole, real] = [SampleType::I64, SampleType::F64].map(Datatype::Number);
        let (datatype, len, data) = match value {
            Attribute::Integer(number) => (whole, None, number.to_le_bytes().into()),
            Attribute::Real(number) => (real, None, number.to_le_bytes().into()),
            Attribute::Reals(all) => {
                (real, Some(all.len()), all.iter().flat_map(|one| one.to_le_bytes()).collect())
            }
            Attribute::Text(text) => (Datatype::Text, None, self.add_text(text)),
            Attribute::Texts(all) => (Datatype::Text, Some(all.len()), self.add_texts(all)),
        };
        messages::attribute(name, datatype, len.map(|len| len as u64), &data)
    }

    fn add_texts(&mut self, texts: &[String]) -> Vec<u8> {
        texts.iter().flat_map(|text| self.add_text(text)).collect()
    }

    /// Puts a text in the global heap (section III.E), and gives what stands for it: its length,
    /// its collection's address and its number there.
    fn add_text(&mut self, text: &str) -> Vec<u8> {
        // Readers end a text at NUL, so that becomes the character that stands for it.
        let text = text.replace('\0', "\u{2400}");
        let size = HEAP_HEADER_BYTES + text.len().next_multiple_of(8);
        // The free space is an object too, and needs room for its header.
        if self.collection.free.len() < size + HEAP_HEADER_BYTES {
            self.add_collection(COLLECTION_BYTES.max(size + 2 * HEAP_HEADER_BYTES));
        }
        let Collection { address, objects, free } = &mut self.collection;
        *objects += 1;
        let (object, rest) = self.bytes[free.clone()].split_at_mut(size);
        free.start += size;
        // Each header has the object's number, six bytes that stay 0, and its size.
        object[..2].copy_from_slice(&objects.to_le_bytes());
        object[8..16].copy_from_slice(&(text.len() as u64).to_le_bytes());
        object[16..][..text.len()].copy_from_slice(text.as_bytes());
        rest[8..16].copy_from_slice(&(free.len() as u64).to_le_bytes());
        let (length, number) = (text.len() as u32, u32::from(*objects));
        [&length.to_le_bytes()[..], &address.to_le_bytes(), &number.to_le_bytes()].concat()
    }

    fn add_collection(&mut self, size: usize) {
        let (address, at) = (self.end(), self.bytes.len());
        self.bytes.extend(b"GCOL\x01\0\0\0");
        self.bytes.extend((size as u64).to_le_bytes());
        self.bytes.resize(at + size, 0);
        self.collection =
            Collection { address, objects: 0, free: at + HEAP_HEADER_BYTES..at + size };
    }
}
