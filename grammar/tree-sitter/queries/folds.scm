[(transition) (function) (property) (enumeration) (partition) (record) (members) (comment)] @fold
