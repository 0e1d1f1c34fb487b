[(transition) (enumeration) (partition) (members) (comment)] @fold
