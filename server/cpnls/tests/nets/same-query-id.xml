<?xml version="1.0"?>
<property-set xmlns="http://tapaal.net/">
  <property><id>Unnamed</id><formula><all-paths><globally><integer-eq><tokens-count><place>cells</place></tokens-count><integer-constant>0</integer-constant></integer-eq></globally></all-paths></formula></property>
  <property><id>Unnamed</id><formula><exists-path><finally><integer-ge><tokens-count><place>cells</place></tokens-count><integer-constant>1</integer-constant></integer-ge></finally></exists-path></formula></property>
</property-set>
