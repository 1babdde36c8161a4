//! The reader of a server's replies.

use crate::Output;
use crate::driver::protocol::{Last, Reply, frame};
use crate::limits::MESSAGE_BYTES;

const LIMIT: u64 = 1 << 12;

/// Any bytes read the same however they are cut, and bytes put in frames come out as they went in.
pub fn server(bytes: &[u8]) {
    let Some((&size, bytes)) = bytes.split_first() else { return };
    let size = usize::from(size) + 1;
    for start in [Reply::hello, || Reply::new(Output::new(LIMIT, None), 2)] {
        let (whole, cut) = (read(start(), bytes, usize::MAX), read(start(), bytes, size));
        assert_eq!(whole.is_broken(), cut.is_broken());
        assert_eq!(
            (&whole.output.bytes, &whole.output.flushes),
            (&cut.output.bytes, &cut.output.flushes)
        );
        assert!(whole.is_broken() || whole.last == cut.last);
    }

    let (mut frames, message) = (Vec::new(), &bytes[..bytes.len().min(MESSAGE_BYTES)]);
    bytes.chunks(size).for_each(|chunk| frame(&mut frames, b'O', chunk));
    frame(&mut frames, b'M', &[]);
    frame(&mut frames, b'R', bytes);
    let reply = read(Reply::new(Output::new(u64::MAX, None), 1), &frames, size);
    assert_eq!(
        (&reply.output.bytes[..], &reply.output.flushes[..]),
        (bytes, &[bytes.len() as u64][..])
    );
    assert_eq!(reply.last, Some(Last::Refused(String::from_utf8_lossy(message).into())));
}

fn read(mut reply: Reply, bytes: &[u8], size: usize) -> Reply {
    bytes.chunks(size).for_each(|chunk| reply.take(chunk));
    reply
}
