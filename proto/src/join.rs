//! The join file: where the coordinator is, and the secrets by which each side knows the other.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use subtle::ConstantTimeEq;
use tonic::transport::Identity;

const VERSION: u64 = 1;
const MAX_BYTES: u64 = 1 << 16;
/// The certificate is pinned, so it names no host and stays valid when the coordinator moves.
pub(crate) const CERTIFICATE_NAME: &str = "bibd-coordinator";

/// Its messages never quote the file, which is secret.
#[derive(Debug, thiserror::Error)]
pub enum JoinError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("it is not a join file, or is damaged")]
    Damaged,
    #[error("it has format version {0}, which needs a later release of bibd")]
    Version(u64),
    #[error("'{0}' is not an address of the form HOST:PORT")]
    Address(String),
    #[error("cannot make its secrets: {0}")]
    Secrets(String),
}

/// Not `Debug`, so that it cannot end up in a log.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct JoinFile {
    version: u64,
    pub address: String,
    secret: String,
    pub(crate) certificate: String,
    key: String,
    /// Goes up when a run ends, which tells the workers that missed the farewell.
    #[serde(default)]
    pub runs_finished: u64,
}

/// A certificate and its key, in PEM. With the library's default curve, P-384, each handshake
/// would take milliseconds, and a thousand workers may dial at once.
fn self_signed() -> Result<(String, String), rcgen::Error> {
    let key = rcgen::KeyPair::generate_for(&rcgen::PKCS_ECDSA_P256_SHA256)?;
    let certificate =
        rcgen::CertificateParams::new([CERTIFICATE_NAME.into()])?.self_signed(&key)?;
    Ok((certificate.pem(), key.serialize_pem()))
}

impl JoinFile {
    /// With new secrets.
    pub fn generate(address: &str) -> Result<Self, JoinError> {
        Self::check_address(address)?;
        let failed = |error: &dyn std::fmt::Display| JoinError::Secrets(error.to_string());
        let mut secret = [0; 32];
        getrandom::fill(&mut secret).map_err(|error| failed(&error))?;
        let (certificate, key) = self_signed().map_err(|error| failed(&error))?;
        Ok(Self {
            version: VERSION,
            address: address.into(),
            secret: hex::encode(secret),
            certificate,
            key,
            runs_finished: 0,
        })
    }

    pub fn check_address(address: &str) -> Result<(), JoinError> {
        let authority = address.parse::<tonic::codegen::http::uri::Authority>().ok();
        match authority {
            Some(it)
                if !it.host().is_empty() && it.port_u16() > Some(0) && !address.contains('@') =>
            {
                Ok(())
            }
            _ => Err(JoinError::Address(address.into())),
        }
    }

    pub fn parse(bytes: &[u8]) -> Result<Self, JoinError> {
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let value: serde_json::Value =
            serde_json::from_slice(bytes).map_err(|_| JoinError::Damaged)?;
        if let Some(version) = value["version"].as_u64().filter(|&version| version > VERSION) {
            return Err(JoinError::Version(version));
        }
        let join: Self = serde_json::from_value(value).map_err(|_| JoinError::Damaged)?;
        Self::check_address(&join.address)?;
        let is_whole = !join.secret.is_empty()
            && join.secret.bytes().all(|byte| byte.is_ascii_graphic())
            && join.certificate.contains("-----END CERTIFICATE-----");
        if is_whole { Ok(join) } else { Err(JoinError::Damaged) }
    }

    pub fn read(path: &Path) -> Result<Self, JoinError> {
        let mut bytes = Vec::new();
        File::open(path)?.take(MAX_BYTES).read_to_end(&mut bytes)?;
        Self::parse(&bytes)
    }

    /// None if the file is missing or empty.
    pub fn read_if_present(path: &Path) -> Result<Option<Self>, JoinError> {
        match path.metadata() {
            Ok(file) if file.len() == 0 => Ok(None),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            _ => Self::read(path).map(Some),
        }
    }

    /// The file's secrets with this address; new ones if there is no file.
    pub fn read_or_generate(path: &Path, address: &str) -> Result<Self, JoinError> {
        Self::check_address(address)?;
        match Self::read_if_present(path)? {
            Some(old) => Ok(Self { address: address.into(), ..old }),
            None => Self::generate(address),
        }
    }

    /// One line, with its newline.
    pub fn to_line(&self) -> String {
        serde_json::to_string(self).expect("strings and numbers serialise") + "\n"
    }

    /// Replaces the file in one step, so that no worker reads half of it. Temporary files have
    /// mode 0600 from the start.
    pub fn write(&self, path: &Path) -> Result<(), JoinError> {
        let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
        file.write_all(self.to_line().as_bytes())?;
        file.as_file().sync_all()?;
        file.persist(&path).map_err(|error| error.error)?;
        Ok(())
    }

    pub fn identity(&self) -> Identity {
        Identity::from_pem(&self.certificate, &self.key)
    }

    pub(crate) fn authorization(&self) -> String {
        format!("Bearer {}", self.secret)
    }

    /// Whether a call's `authorization` header holds the secret, compared in constant time.
    pub fn authorizes(&self, header: &[u8]) -> bool {
        self.authorization().as_bytes().ct_eq(header).into()
    }
}
