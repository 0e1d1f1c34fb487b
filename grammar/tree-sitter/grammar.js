// The grammar of docs/language.md. After a change, run `tree-sitter generate`.
/* global module, grammar, alias, choice, field, optional, prec, repeat, seq, token */

const PRECEDENCE = {
  or: 1,
  and: 2,
  not: 3,
  compare: 4,
  range: 5,
  sum: 6,
  product: 7,
  count: 8,
  minus: 9,
};

/** @param {RuleOrLiteral} item */
const commaSeparated = (item) => seq(item, repeat(seq(",", item)));

/** @param {RuleOrLiteral} item */
const list = (item) => optional(seq(commaSeparated(item), optional(",")));

module.exports = grammar({
  name: "cpnet",

  word: ($) => $.identifier,

  // The other keywords are names wherever a name fits.
  reserved: { global: () => ["and", "enum", "false", "if", "in", "not", "of", "or", "true"] },

  extras: ($) => [/[\p{White_Space}\uFEFF]/u, $.comment, $.doc_comment],

  rules: {
    source_file: ($) =>
      repeat(choice($.net, $.constant, $.color_set, $.subset, $.variables, $.place, $.transition)),

    net: ($) => seq("net", field("name", $._name), ";"),

    constant: ($) => seq("const", field("name", $._name), "=", field("value", $._expression), ";"),

    color_set: ($) =>
      seq(
        "color",
        field("name", $._name),
        "=",
        field("value", choice($.enumeration, $.partition, $._expression)),
        ";",
      ),

    enumeration: ($) => seq("enum", "{", list($._name), "}"),

    partition: ($) => seq("partition", "{", list($._name), "}"),

    subset: ($) =>
      seq("subset", field("name", $._name), "of", field("type", $._name), "=", $.members, ";"),

    members: ($) => seq("{", list($._expression), "}"),

    variables: ($) =>
      seq("var", commaSeparated(field("name", $._name)), ":", field("type", $._name), ";"),

    place: ($) =>
      seq(
        "place",
        $._labelled_name,
        optional(seq(":", field("type", $._name))),
        optional(seq("=", field("marking", $._expression))),
        ";",
      ),

    transition: ($) =>
      seq(
        "transition",
        $._labelled_name,
        optional(seq("if", field("guard", $._expression))),
        field("body", $.body),
      ),

    _labelled_name: ($) =>
      seq(field("name", $._name), optional(seq("as", field("label", $._name)))),

    body: ($) => seq("{", repeat($.arc), "}"),

    arc: ($) =>
      seq(
        field("kind", choice("in", "out", "read", "inhibit")),
        field("place", $._name),
        optional(seq(":", field("tokens", $._expression))),
        ";",
      ),

    _expression: ($) =>
      choice(
        $.binary,
        $.unary,
        $.member,
        $.call,
        $.tuple,
        $.parenthesized,
        $.number,
        $.boolean,
        $._name,
        // Competes with the keyword after `color Name =`.
        alias("partition", $.identifier),
      ),

    binary: ($) => {
      /** @param {RuleOrLiteral} operator */
      const infix = (operator) =>
        seq(
          field("left", $._expression),
          field("operator", operator),
          field("right", $._expression),
        );
      return choice(
        prec.left(PRECEDENCE.or, infix(choice("or", "||"))),
        prec.left(PRECEDENCE.and, infix(choice("and", "&&"))),
        prec.left(PRECEDENCE.compare, infix(choice("==", "=", "!=", "<", "<=", ">", ">=", "in"))),
        prec.left(PRECEDENCE.range, infix("..")),
        prec.left(PRECEDENCE.sum, infix(choice("+", "-"))),
        prec.left(PRECEDENCE.product, infix(choice("*", "/", "%"))),
        prec.right(PRECEDENCE.count, infix("'")),
      );
    },

    unary: ($) =>
      choice(
        prec(PRECEDENCE.not, seq(field("operator", choice("not", "!")), $._expression)),
        prec(PRECEDENCE.minus, seq(field("operator", "-"), $._expression)),
      ),

    member: ($) => seq(field("set", $._name), ".", field("name", $._name)),

    call: ($) => seq(field("function", $._name), "(", list($._expression), ")"),

    tuple: ($) => seq("(", $._expression, ",", commaSeparated($._expression), ")"),

    parenthesized: ($) => seq("(", $._expression, ")"),

    boolean: () => choice("true", "false"),

    number: () => /[0-9][0-9_]*/,

    _name: ($) => choice($.identifier, $.quoted_name),

    identifier: () => /[_\p{XID_Start}]\p{XID_Continue}*/u,

    quoted_name: () => /"([^"\\\r\n]|\\[^\r\n])*"/,

    doc_comment: () => token(prec(1, /\/\/\/[^\r\n]*/)),

    comment: () => token(choice(/\/\/([^/\r\n][^\r\n]*)?/, /\/\*[^*]*\*+([^/*][^*]*\*+)*\//)),
  },
});
