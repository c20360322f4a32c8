"""The toolkit of the paper. No hash, no random number, no sequential shortcut."""
