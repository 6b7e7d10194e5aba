//! Searches the site, or a server that answers as it does.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use serde_json::Value as Json;
use ureq::http::Uri;
use ureq::tls::TlsConfig;
use ureq::{Agent, Proxy};

use crate::{Answer, Entry};

/// The site refuses some generic names.
const USER_AGENT: &str = concat!("discoc/", env!("CARGO_PKG_VERSION"));

#[derive(Clone, Copy)]
pub struct Limits {
    /// For the whole exchange, from finding the host to the last byte.
    pub time: Duration,
    pub reply_bytes: u64,
}

impl Default for Limits {
    /// Ten entries with all their comments take up to about a megabyte.
    fn default() -> Limits {
        Limits {
            time: Duration::from_secs(10),
            reply_bytes: 8 << 20,
        }
    }
}

pub fn search(base: &str, terms: &[String], limits: Limits) -> Answer {
    let reply = fetch(base, terms, limits).map_err(|error| match error {
        ureq::Error::StatusCode(403) => format!("{base} refused the request (HTTP 403)"),
        ureq::Error::StatusCode(status) => format!("{base} answered with HTTP {status}"),
        ureq::Error::Timeout(_) | ureq::Error::BodyStalled => {
            format!(
                "{base} did not answer within {} seconds",
                limits.time.as_secs_f32()
            )
        }
        ureq::Error::BodyExceedsLimit(bytes) => {
            format!("the reply from {base} is longer than {bytes} bytes")
        }
        ureq::Error::Io(error) => format!("{base} cannot be reached ({error})"),
        error => format!("{base} cannot be reached ({error})"),
    })?;
    first_entry(&reply).ok_or_else(|| format!("the reply from {base} is not a list of sequences"))
}

fn fetch(base: &str, terms: &[String], limits: Limits) -> Result<Vec<u8>, ureq::Error> {
    #[allow(
        deprecated,
        reason = "ring has no post-quantum key exchange, but builds with `cc` alone"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let agent: Agent = Agent::config_builder()
        .tls_config(
            TlsConfig::builder()
                .unversioned_rustls_crypto_provider(provider)
                .build(),
        )
        .proxy(Proxy::try_from_env().filter(|_| !is_local(base)))
        .https_only(base.starts_with("https:"))
        .timeout_global(Some(limits.time))
        .user_agent(USER_AGENT)
        .build()
        .into();
    let url = format!("{base}/search?fmt=json&q=seq:{}&start=0", terms.join(","));
    let mut response = agent.get(url).call()?;
    response
        .body_mut()
        .with_config()
        .limit(limits.reply_bytes)
        .read_to_vec()
}

/// Whether the server is on this computer, where a proxy would not find it.
fn is_local(base: &str) -> bool {
    let uri = base.parse::<Uri>().unwrap_or_default();
    let host = uri.host().unwrap_or_default().trim_matches(['[', ']']);
    host == "localhost"
        || host
            .parse::<IpAddr>()
            .is_ok_and(|address| address.is_loopback())
}

/// Reads an array of entries, bare or under `results`. Gives nothing if the reply is neither.
fn first_entry(reply: &[u8]) -> Option<Option<Entry>> {
    let reply: Json = serde_json::from_slice(reply).ok()?;
    let results = if reply.is_object() {
        reply.get("results")?
    } else {
        &reply
    };
    if results.is_null() {
        return Some(None);
    }
    let Some(entry) = results.as_array()?.first() else {
        return Some(None);
    };
    Entry::parse(entry.get("number")?.as_u64()?, entry.get("data")?.as_str()?).map(Some)
}
