//! The workbench: a page, and a small JSON interface over `pnslice-api`.

mod assets;
mod cache;
mod checking;
mod command;
mod download;
mod editing;
mod failure;
mod gate;
mod graphs;
mod guard;
mod json;
mod nets;
mod opened;
mod plugins;
mod routes;
mod run;
mod runs;
mod served;
mod settings;
mod tab;
mod workbench;

use std::io;
use std::net::TcpListener;

pub use json::Listening;
pub use settings::{Example, Settings};

/// A workbench that has its address, and does not answer yet.
pub struct Server {
    listener: TcpListener,
    settings: Settings,
}

impl Server {
    /// Takes the address of the settings.
    pub fn bind(settings: Settings) -> io::Result<Self> {
        Ok(Self { listener: TcpListener::bind(settings.address)?, settings })
    }

    /// Where the page is.
    pub fn url(&self) -> io::Result<String> {
        Ok(format!("http://{}/", self.listener.local_addr()?))
    }

    /// Answers requests until the process ends.
    pub fn run(self) -> io::Result<()> {
        self.listener.set_nonblocking(true)?;
        let router = routes::router(workbench::Workbench::new(self.settings));
        tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
            axum::serve(tokio::net::TcpListener::from_std(self.listener)?, router).await
        })
    }
}
