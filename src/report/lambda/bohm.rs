//! `bohm`
