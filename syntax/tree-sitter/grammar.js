// The grammar of ../grammar.md, with the nodes of crates/syntax. Run ./generate after a change.
/* global alias, choice, field, grammar, optional, prec, repeat, repeat1, RustRegex, seq, token */

const STATEMENT_WORDS = ["pops", "space", "rel", "fn", "import", "semantics", "numbers"];
const BINDER_WORDS = ["sum", "exists", "forall", "count", "min", "max", "avg", "argmin", "argmax", "collect"];
const OPERAND_WORDS = ["or", "and", "in", "mod", "case", "else", ...BINDER_WORDS];

// No word is reserved, so some texts have two readings. The one with the greater sum of these wins:
// `not -X` is a negation, `not or (X)` a disjunction, and `not or(X)` a negation again.
const keyword = (rule) => prec.dynamic(1, rule);
const infix = (word) => prec.dynamic(2, word);
const touching = (rule) => prec.dynamic(2, rule);

const CAPITAL = String.raw`[\p{Uppercase}\p{Lt}]`;
const TOUCHING_PARENTHESIS = token.immediate("(");

const commas = (item) => seq(item, repeat(seq(",", item)));
const chain = (operand, ...operators) => seq(operand, repeat1(seq(choice(...operators), operand)));
const addition = (operand) => chain(operand, "+", "⊕", "-");
const product = (operand) => chain(operand, "*", "⊗", "/", infix("div"), infix("mod"));
const parenthesized = (inside) => seq(choice("(", TOUCHING_PARENTHESIS), inside, ")");
const quoted = (text, escape) => seq('"', repeat(choice(token.immediate(prec(1, text)), escape)), token.immediate('"'));
const atom = ($, name, list = $.arguments) => seq(field("name", alias(name, $.identifier)), list);

export default grammar({
  name: "datalogo",

  word: ($) => $._lower,

  extras: ($) => [
    new RustRegex(String.raw`[\p{White_Space}\u{180e}\u{200b}-\u{200f}\u{2060}\u{feff}]`),
    $.line_comment,
    $.doc_comment,
    $.block_comment,
  ],

  conflicts: ($) => [
    // `not` and `else` may be names.
    [$.negation, $._leaf],
    [$.else_arm, $._leaf],
    [$.list, $.arguments],
    // `expect(` may start a head.
    [$._key_operand, $._operand],
    [$._key_negation, $._leaf],
    [$._key_negation, $.negation, $._leaf],
  ],

  rules: {
    source_file: ($) =>
      repeat(
        choice(
          $.pops_declaration,
          $.space_definition,
          $.relation_declaration,
          $.function_definition,
          $.fact,
          $.rule,
          $.query,
          $.expectation,
          $.import,
          $.semantics,
          $.numbers,
        ),
      ),

    // Statements

    pops_declaration: ($) => seq("pops", $.space, "."),
    space_definition: ($) => seq("space", field("name", $._identifier), $.fields, "."),
    relation_declaration: ($) =>
      seq(
        "rel",
        field("name", $._identifier),
        optional($.columns),
        optional(seq(":", $.space)),
        repeat($._clause),
        ".",
      ),
    function_definition: ($) => seq("fn", field("head", alias($._head_atom, $.atom)), "=", field("body", $.list), "."),
    fact: ($) => seq(field("head", $._fact_head), optional(seq("=", field("value", $._expression))), "."),
    rule: ($) => seq(field("head", $._rule_head), ":-", field("body", $.list), "."),
    query: ($) => seq("?-", field("head", $._head), "."),
    expectation: ($) => seq("expect", field("body", $.list), "."),
    import: ($) => seq("import", $.path, "."),
    semantics: ($) => seq("semantics", field("name", $._identifier), "."),
    numbers: ($) => seq("numbers", field("name", $._identifier), "."),

    _head: ($) => choice(alias($._head_atom, $.atom), alias(choice($._lower, ...STATEMENT_WORDS), $.name)),
    _head_atom: ($) => atom($, choice($._lower, $._upper, "_", ...STATEMENT_WORDS)),

    // `expect(a).` is a fact, but neither `expect (a).` nor `expect(E(a)).` is. A head of that name holds only keys
    // and arithmetic, and only a rule's may have a space before its bracket.
    _fact_head: ($) => choice($._head, alias("expect", $.name), alias($._expect_atom, $.atom)),
    _rule_head: ($) => choice($._fact_head, alias($._spaced_expect_atom, $.atom)),
    _expect_atom: ($) => atom($, "expect", alias($._keys, $.arguments)),
    _spaced_expect_atom: ($) => atom($, "expect", alias($._spaced_keys, $.arguments)),
    _keys: ($) => touching(seq(TOUCHING_PARENTHESIS, optional($._key_list), ")")),
    _spaced_keys: ($) => seq("(", optional($._key_list), ")"),
    _key_list: ($) => commas($._key),
    _key: ($) => choice(alias($._key_addition, $.addition), $._key_term),
    _key_addition: ($) => addition($._key_term),
    _key_term: ($) => choice(alias($._key_product, $.product), $._key_operand),
    _key_product: ($) => product($._key_operand),
    _key_operand: ($) =>
      choice(
        $._leaf,
        alias($._key_negation, $.negation),
        alias($._key_negative, $.negative),
        alias($._key_group, $.parenthesized),
      ),
    _key_negation: ($) => keyword(seq("not", choice($.number, $.string, alias($._key_negative, $.negative)))),
    _key_negative: ($) => seq("-", $._key_operand),
    _key_group: ($) => parenthesized(alias($._key_list, $.list)),

    // Declarations

    fields: ($) => seq("{", optional(seq($.field, repeat(seq(";", $.field)), optional(";"))), "}"),
    field: ($) => seq(field("name", $._identifier), optional($.arguments), "=", field("body", $.list)),

    columns: ($) => seq("(", optional(commas($.column)), ")"),
    column: ($) => seq(field("name", choice($._identifier, $.string)), optional(seq(":", $.column_type))),
    column_type: () => choice("text", "number"),

    space: ($) => seq(field("name", $._identifier), optional($.space_arguments)),
    space_arguments: ($) => seq("(", optional(commas(choice($.space, $.signed_number, $.string))), ")"),
    signed_number: ($) => seq(optional(choice("-", "+", "⊕")), $.number),

    _clause: ($) =>
      choice($.from_clause, $.value_clause, $.header_clause, $.within_clause, $.acyclic_clause, $.file_clause),
    from_clause: ($) => seq("from", $.path),
    value_clause: ($) => seq("value", choice($._identifier, $.string, $.number)),
    header_clause: () => seq(choice("with", "without"), "header"),
    within_clause: ($) => seq("within", $.number),
    acyclic_clause: () => "acyclic",
    file_clause: ($) =>
      choice(
        seq(choice("separator", "comment", "encoding", "decimal", "table"), $.string),
        seq("skip", $.number),
        seq("columns", commas($.number)),
        seq("missing", commas($.path)),
      ),

    // Expressions, loosest first. A chain of one operator is flat, so a long one makes no deep tree.

    list: ($) => commas($._expression),
    _expression: ($) => choice($.implication, $._premise),
    implication: ($) => seq($._premise, choice("->", "→"), $._expression),
    _premise: ($) => choice($.disjunction, $._disjunct),
    disjunction: ($) => chain($._disjunct, infix("or"), "∨"),
    _disjunct: ($) => choice($.conjunction, $._conjunct),
    conjunction: ($) => chain($._conjunct, infix("and"), "∧"),
    _conjunct: ($) => choice($.comparison, $.in_list, $.in_range, $._arithmetic),
    comparison: ($) => seq($._arithmetic, choice("=", "!=", "≠", "<", "<=", "≤", ">", ">=", "≥"), $._arithmetic),
    in_list: ($) => seq($._arithmetic, choice(infix("in"), "∈"), $._arithmetic),
    in_range: ($) => seq($._arithmetic, choice(infix("in"), "∈"), $._arithmetic, "..", $._arithmetic),
    _arithmetic: ($) => choice($.addition, $._term),
    addition: ($) => addition($._term),
    _term: ($) => choice($.product, $._operand),
    product: ($) => product($._operand),

    _operand: ($) =>
      choice(
        $.negation,
        $.negative,
        $.atom,
        $._leaf,
        $.symbol,
        $.parenthesized,
        $.indicator,
        $.collection,
        $.guarded,
        $.binder,
        $.case,
      ),
    negation: ($) => keyword(seq(choice("not", "!", "\\+", "¬"), $._operand)),
    negative: ($) => seq("-", $._operand),
    // `not div (X)` is a negation, with or without the space.
    atom: ($) => atom($, choice($._lower, $._upper, "_", ...OPERAND_WORDS, touching("div"))),
    arguments: ($) => seq(choice("(", touching(TOUCHING_PARENTHESIS)), optional(commas($._expression)), ")"),
    _leaf: ($) =>
      choice(
        alias($._upper, $.variable),
        alias("_", $.wildcard),
        alias(choice($._lower, "not", "div", ...OPERAND_WORDS), $.name),
        $.number,
        $.string,
      ),
    parenthesized: ($) => parenthesized($.list),
    indicator: ($) => seq("[", optional(seq($.list, optional(seq("|", field("tail", $._expression))))), "]"),
    collection: ($) => seq("{", optional($.list), "}"),
    guarded: ($) => seq("{", $.list, "|", field("guard", $.list), "}"),
    binder: ($) => seq(choice(...BINDER_WORDS, "⨁", "∑", "∃", "∀"), commas(alias($._upper, $.variable)), $.scope),
    scope: ($) => seq("{", $.list, optional(seq("|", field("guard", $.list))), "}"),
    case: ($) => seq("case", "{", repeat(seq($.arm, ";")), choice($.arm, $.else_arm), optional(";"), "}"),
    arm: ($) => seq(field("condition", $.list), ":", field("value", $.list)),
    else_arm: ($) => seq(choice(prec(1, seq("else", ":")), "else"), field("value", $.list)),

    // Tokens

    _identifier: ($) => alias(choice($._lower, $._upper, "_"), $.identifier),
    _lower: () => new RustRegex(String.raw`[\p{XID_Start}--${CAPITAL}]\p{XID_Continue}*`),
    _upper: () => new RustRegex(String.raw`([\p{XID_Start}&&${CAPITAL}]|_\p{XID_Continue})\p{XID_Continue}*`),
    number: () => /[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?/,
    symbol: () => /[∞⊥⊤]/,
    string: ($) => quoted(/[^"\\\r\n]+/, $.escape),
    escape: () => token.immediate(/\\(["\\ntr]|u\{[0-9a-fA-F]{1,6}\})/),
    path: () => /"([^"\\\r\n]|\\[^\r\n])*"/,
    line_comment: () => /(%|\/\/[^/\r\n]|\/\/\/\/)[^\r\n]*|\/\//,
    doc_comment: () => /\/\/\/([^/\r\n][^\r\n]*)?/,
    block_comment: () => /\/\*([^*]|\*+[^*/])*\*+\//,
  },
});
