// The grammar of docs/language.md. After a change, run `tree-sitter generate`.
/* global module, grammar, alias, choice, field, optional, prec, repeat, seq, token */

const PRECEDENCE = {
  conditional: 1,
  implies: 2,
  or: 3,
  and: 4,
  not: 5,
  compare: 6,
  range: 7,
  join: 8,
  sum: 9,
  product: 10,
  count: 11,
  minus: 12,
  member: 13,
};

const MODALITIES = ["always", "reachable", "eventually"];

/** @param {RuleOrLiteral} item */
const commaSeparated = (item) => seq(item, repeat(seq(",", item)));

/** @param {RuleOrLiteral} item */
const list = (item) => optional(seq(commaSeparated(item), optional(",")));

/**
 * @param {RuleOrLiteral} operand
 * @param {RuleOrLiteral} operator
 */
const infix = (operand, operator) =>
  seq(field("left", operand), field("operator", operator), field("right", operand));

/**
 * Keywords that compete with a name at the same point, and are names when nothing else fits.
 * @param {GrammarSymbols<string>} $
 * @param {string[]} words
 */
const asNames = ($, words) => words.map((word) => prec(-1, alias(word, $.identifier)));

/** @param {GrammarSymbols<string>} $ */
const sets = ($) => [
  $._name,
  ...asNames($, ["partition", "record", "int", "list"]),
  $.int_type,
  $.list_type,
  $.product,
  $.group,
];

/**
 * The rules of an expression. A property has its own copy of them, which gives the same nodes,
 * since its modalities are names everywhere else.
 * @param {string} prefix of the rules' names
 * @param {string[]} modalities
 * @returns {Record<string, RuleBuilder<string>>}
 */
function expressionRules(prefix, modalities) {
  const whole = `_${prefix}expression`;
  /** @type {(symbols: GrammarSymbols<string>, name: string) => Rule} */
  const node = ($, name) => (prefix ? alias($[prefix + name], $[name]) : $[name]);
  /** @param {GrammarSymbols<string>} $ */
  const generated = ($) => seq($[whole], node($, "binder"));

  /** @type {Record<string, RuleBuilder<string>>} */
  const rules = {
    binary: ($) =>
      choice(
        prec.right(PRECEDENCE.implies, infix($[whole], "implies")),
        prec.left(PRECEDENCE.or, infix($[whole], choice("or", "||"))),
        prec.left(PRECEDENCE.and, infix($[whole], choice("and", "&&"))),
        prec.left(
          PRECEDENCE.compare,
          infix($[whole], choice("==", "=", "!=", "<", "<=", ">", ">=", "in")),
        ),
        prec.left(PRECEDENCE.range, infix($[whole], "..")),
        prec.right(PRECEDENCE.join, infix($[whole], choice("::", "++"))),
        prec.left(PRECEDENCE.sum, infix($[whole], choice("+", "-"))),
        prec.left(PRECEDENCE.product, infix($[whole], choice("*", "/", "%"))),
        prec.right(PRECEDENCE.count, infix($[whole], "'")),
      ),

    unary: ($) =>
      choice(
        prec(PRECEDENCE.not, seq(field("operator", choice("not", "!", ...modalities)), $[whole])),
        prec(PRECEDENCE.minus, seq(field("operator", "-"), $[whole])),
      ),

    conditional: ($) =>
      prec.right(
        PRECEDENCE.conditional,
        seq("if", $[whole], "then", $[whole], optional(seq("else", $[whole]))),
      ),

    member: ($) => prec(PRECEDENCE.member, seq(field("of", $[whole]), ".", field("name", $._name))),

    call: ($) =>
      seq(
        field("function", $._name),
        "(",
        choice(list(choice(node($, "field_value"), $[whole])), generated($)),
        ")",
      ),

    tuple: ($) => seq("(", $[whole], ",", commaSeparated($[whole]), ")"),

    parenthesized: ($) => seq("(", $[whole], ")"),

    list: ($) => seq("[", list($[whole]), "]"),

    members: ($) => seq("{", choice(list($[whole]), generated($)), "}"),
  };
  const forms = Object.keys(rules);

  rules.field_value = ($) =>
    seq(field("name", choice($._name, ...asNames($, modalities))), ":", $[whole]);
  rules.binder = ($) => seq("for", commaSeparated($.typed), optional(seq("if", $[whole])));

  return {
    [whole]: ($) =>
      choice(
        ...forms.map((form) => node($, form)),
        $.number,
        $.boolean,
        $._name,
        ...asNames($, modalities),
      ),
    ...Object.fromEntries(Object.entries(rules).map(([name, rule]) => [prefix + name, rule])),
  };
}

module.exports = grammar({
  name: "cpnet",

  word: ($) => $.identifier,

  // The other keywords are names wherever a name fits.
  reserved: { global: () => ["and", "enum", "false", "if", "in", "not", "of", "or", "true"] },

  extras: ($) => [/[\p{White_Space}\uFEFF]/u, $.comment, $.doc_comment],

  rules: {
    source_file: ($) =>
      repeat(
        choice(
          $.net,
          $.constant,
          $.color_set,
          $.subset,
          $.variables,
          $.function,
          $.place,
          $.transition,
          $.property,
        ),
      ),

    net: ($) => seq("net", field("name", $._name), ";"),

    constant: ($) => seq("const", field("name", $._name), "=", field("value", $._expression), ";"),

    color_set: ($) =>
      seq(
        "color",
        field("name", $._name),
        "=",
        field("value", choice($.enumeration, $.partition, $.record, $.range, $._type)),
        ";",
      ),

    enumeration: ($) => seq("enum", "{", list($._name), "}"),

    partition: ($) => seq("partition", "{", list($._name), "}"),

    record: ($) => seq("record", "{", list($.typed), "}"),

    range: ($) => seq($._type, "..", $._type),

    _set: ($) => choice(...sets($)),

    // Only declarations tell a product of sets from a product in a bound, so both are one rule.
    _type: ($) => choice(...sets($), $.arithmetic, $.number, $.call),

    int_type: ($) => prec.right(PRECEDENCE.range, seq("int", $._type, "..", $._type)),

    list_type: ($) => seq("list", "(", field("type", $._set), ",", $._expression, ")"),

    product: ($) => prec.left(PRECEDENCE.product, infix($._type, "*")),

    group: ($) => seq("(", $._type, ")"),

    arithmetic: ($) =>
      choice(
        prec.left(PRECEDENCE.sum, infix($._type, choice("+", "-"))),
        prec.left(PRECEDENCE.product, infix($._type, choice("/", "%"))),
        prec(PRECEDENCE.minus, seq("-", $._type)),
      ),

    typed: ($) => seq(commaSeparated(field("name", $._name)), ":", field("type", $._set)),

    subset: ($) =>
      seq("subset", field("name", $._name), "of", field("type", $._set), "=", $.members, ";"),

    variables: ($) => seq("var", $.typed, ";"),

    function: ($) =>
      seq("fun", field("name", $._name), $.parameters, "=", field("value", $._expression), ";"),

    parameters: ($) => seq("(", list($.typed), ")"),

    place: ($) =>
      seq(
        "place",
        commaSeparated($._labelled_name),
        optional(seq(":", field("type", $._set))),
        optional(seq("=", field("marking", $._expression))),
        ";",
      ),

    transition: ($) =>
      seq(
        "transition",
        $._labelled_name,
        optional(seq("priority", field("priority", $._expression))),
        optional(seq("if", field("guard", $._expression))),
        field("body", $.body),
      ),

    _labelled_name: ($) =>
      seq(field("name", $._name), optional(seq("as", field("label", $._name)))),

    body: ($) => seq("{", repeat($.arc), "}"),

    arc: ($) =>
      seq(
        field("kind", choice("in", "out", "read", "inhibit", "unless", "reset")),
        field("place", $._name),
        optional(seq(":", field("tokens", $._expression))),
        ";",
      ),

    property: ($) =>
      seq("property", field("name", $._name), ":", field("formula", $._formula_expression), ";"),

    ...expressionRules("", []),
    ...expressionRules("formula_", MODALITIES),

    boolean: () => choice("true", "false"),

    number: () => /[0-9][0-9_]*/,

    _name: ($) => choice($.identifier, $.quoted_name),

    identifier: () => /[_\p{XID_Start}]\p{XID_Continue}*/u,

    quoted_name: () => /"([^"\\\r\n]|\\[^\r\n])*"/,

    doc_comment: () => token(prec(1, /\/\/\/[^\r\n]*/)),

    comment: () => token(choice(/\/\/([^/\r\n][^\r\n]*)?/, /\/\*[^*]*\*+([^/*][^*]*\*+)*\//)),
  },
});
