//! The CPS translations that several languages share, and their typing.
