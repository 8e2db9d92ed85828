//! Many patterns compiled as one.
