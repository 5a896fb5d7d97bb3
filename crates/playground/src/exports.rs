//! The functions that cross to JavaScript. Only bytes pass, so there is no need for generated bindings, whose tool must
//! match their library's version.

#![expect(unsafe_code, reason = "naming an export or an import counts as unsafe")]

use std::cell::RefCell;
use std::panic;
use std::time::Duration;

use crate::{Page, Playground};

/// What bytes that are handed to the page are. `module.ts` has the same numbers.
#[repr(u32)]
enum Channel {
    Reply = 0,
    Attachment = 1,
    Progress = 2,
    Panic = 3,
}

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    safe fn milliseconds() -> f64;
    /// The page copies the bytes before it returns.
    safe fn receive(channel: Channel, start: *const u8, length: usize);
}

fn send(channel: Channel, bytes: &[u8]) {
    receive(channel, bytes.as_ptr(), bytes.len());
}

fn start() -> Playground {
    // A panic ends the module, and would say no more than "unreachable".
    panic::set_hook(Box::new(|panic| send(Channel::Panic, panic.to_string().as_bytes())));
    Playground::new(Page {
        clock: || Duration::from_secs_f64(milliseconds() / 1000.0),
        show_progress: |words| send(Channel::Progress, words.as_bytes()),
    })
}

thread_local! {
    static PLAYGROUND: RefCell<Playground> = RefCell::new(start());
    static INBOX: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Makes room for a request and its attachment, and tells the page where to write them.
#[unsafe(no_mangle)]
extern "C" fn reserve(length: usize) -> *mut u8 {
    INBOX.set(vec![0; length]);
    INBOX.with_borrow_mut(|inbox| inbox.as_mut_ptr())
}

/// Answers what the page wrote, of which so many bytes are the request.
#[unsafe(no_mangle)]
extern "C" fn answer(length: usize) {
    let inbox = INBOX.take();
    let (request, attachment) = inbox.split_at(length);
    let reply = PLAYGROUND.with_borrow_mut(|playground| playground.answer(request, attachment));
    reply.attachment.inspect(|bytes| send(Channel::Attachment, bytes));
    send(Channel::Reply, reply.json.as_bytes());
}
