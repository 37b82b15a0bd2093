//! An X server of the test's own, and bare windows on it.
//!
//! Include it with `#[path = "../support/xvfb.rs"] mod xvfb;`. There is no window manager, so a
//! window has moved, been resized or appeared as soon as the call returns.
#![allow(dead_code, reason = "each test binary uses a part")]

use std::io::{BufRead, BufReader};
use std::num::NonZeroU32;
use std::process::{Child, Command, Stdio};
use std::ptr::NonNull;
use std::sync::Arc;

use daxa::raw_window_handle::*;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{self, ConnectionExt};
use x11rb::xcb_ffi::XCBConnection;

/// Ends when it and all its windows have dropped.
pub(crate) struct Xvfb {
    connection: XCBConnection,
    /// The value of `DISPLAY` for it.
    pub(crate) display: String,
    _process: Process,
}

struct Process(Child);

/// A window at the top left corner of the screen, in front of all earlier ones.
pub(crate) struct Window {
    server: Arc<Xvfb>,
    id: NonZeroU32,
}

impl Xvfb {
    /// A screen of 640 by 480 pixels, on a display number that is free.
    pub(crate) fn start() -> Arc<Self> {
        let child = Command::new("Xvfb")
            .args(["-displayfd", "1", "-screen", "0", "640x480x24", "-nolisten", "tcp"])
            // It then ends with its last client, even if the test is killed.
            .arg("-terminate")
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn();
        let mut process = Process(child.expect("cannot start Xvfb; install the package xvfb"));
        let mut number = String::new();
        BufReader::new(process.0.stdout.take().unwrap()).read_line(&mut number).unwrap();
        let display = format!(":{}", number.trim().parse::<u32>().expect("Xvfb did not start"));
        let name = std::ffi::CString::new(display.clone()).unwrap();
        let (connection, _) = XCBConnection::connect(Some(&name)).unwrap();
        Arc::new(Self { connection, display, _process: process })
    }

    pub(crate) fn window(self: &Arc<Self>, [width, height]: [u32; 2]) -> Arc<Window> {
        let (x, id) = (&self.connection, self.connection.generate_id().unwrap());
        let (class, values) = (xproto::WindowClass::INPUT_OUTPUT, xproto::CreateWindowAux::new());
        let (width, height) = (width as u16, height as u16);
        x.create_window(0, id, self.root(), 0, 0, width, height, 0, class, 0, &values).unwrap();
        x.map_window(id).unwrap().check().unwrap();
        Arc::new(Window { server: self.clone(), id: NonZeroU32::new(id).unwrap() })
    }

    /// The RGBA pixels of the screen's top left corner.
    pub(crate) fn screenshot(&self, [width, height]: [u32; 2]) -> Vec<[u8; 4]> {
        let (format, width, height) = (xproto::ImageFormat::Z_PIXMAP, width as u16, height as u16);
        let image = self.connection.get_image(format, self.root(), 0, 0, width, height, !0);
        let bytes = image.unwrap().reply().unwrap().data;
        bytes.as_chunks().0.iter().map(|&[b, g, r, _]| [r, g, b, 255]).collect()
    }

    fn root(&self) -> xproto::Window {
        self.connection.setup().roots[0].root
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // The connection has closed, so the server ends by itself and removes its socket, unless
        // the start failed half way.
        if std::thread::panicking() {
            drop(self.0.kill());
        }
        drop(self.0.wait());
    }
}

impl Window {
    pub(crate) fn resize(&self, [width, height]: [u32; 2]) {
        let size = xproto::ConfigureWindowAux::new().width(width).height(height);
        self.server.connection.configure_window(self.id.get(), &size).unwrap().check().unwrap();
    }

    /// Destroys it behind the back of whoever draws to it, as another client can.
    pub(crate) fn destroy(&self) {
        self.server.connection.destroy_window(self.id.get()).unwrap().check().unwrap();
    }
}

impl HasDisplayHandle for Window {
    fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> {
        let connection = NonNull::new(self.server.connection.get_raw_xcb_connection());
        // SAFETY: the window keeps the connection open.
        Ok(unsafe { DisplayHandle::borrow_raw(XcbDisplayHandle::new(connection, 0).into()) })
    }
}

impl HasWindowHandle for Window {
    fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
        // SAFETY: the handle is a number, which the server checks at each use.
        Ok(unsafe { WindowHandle::borrow_raw(XcbWindowHandle::new(self.id).into()) })
    }
}
