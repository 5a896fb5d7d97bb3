use expect_test::expect;

use crate::check;

#[test]
fn statements() {
    check(
        r#"pops product(trop_p(2), subsets(a, "b c", -3)). import "a\b.dlo". semantics well_founded.
           rel R(value, from: text, "a b"): trop from "f" value value without header within 1e-9. rel x.
           N(1).x() = 1.y = 2.5E3. ?- N(_). ?- x. expect x = 1, y."#,
        expect![[r#"
            pops_decl‹POPS_KW space‹product space_args‹( space‹trop_p space_args‹( signed_number‹2› )›› , space‹subsets space_args‹( space‹a› , string_literal‹"b c"› , signed_number‹- 3› )›› )›› .›
            import‹IMPORT_KW string_literal‹"a\b.dlo"› .›
            semantics‹SEMANTICS_KW well_founded .›
            rel_decl‹REL_KW R column_list‹( column‹value› , column‹from : column_type‹text›› , column‹"a b"› )› : space‹trop› from_clause‹FROM_KW string_literal‹"f"›› value_clause‹VALUE_KW value› header_clause‹WITHOUT_KW HEADER_KW› within_clause‹WITHIN_KW number_literal‹1e-9›› .›
            rel_decl‹REL_KW x .›
            fact‹atom‹N arg_list‹( number_literal‹1› )›› .›
            fact‹atom‹x arg_list‹( )›› = number_literal‹1› .›
            fact‹name‹y› = number_literal‹2.5E3› .›
            query‹?- atom‹N arg_list‹( wildcard‹_› )›› .›
            query‹?- name‹x› .›
            expect‹EXPECT_KW list‹comparison‹name‹x› = number_literal‹1›› , name‹y›› .›
        "#]],
    );
}

#[test]
fn precedence() {
    check(
        "x :- a -> b -> c or d and e < f + g - h * not i mod -j, I in 1..N-1.",
        expect![[r#"
        rule‹name‹x› :- list‹implication‹name‹a› -> implication‹name‹b› -> disjunction‹name‹c› OR_KW conjunction‹name‹d› AND_KW comparison‹name‹e› < addition‹name‹f› + name‹g› - multiplication‹name‹h› * not‹NOT_KW name‹i›› MOD_KW negative‹- name‹j››››››››› , in_range‹variable‹I› IN_KW number_literal‹1› .. addition‹variable‹N› - number_literal‹1›››› .›
    "#]],
    );
}

#[test]
fn brackets() {
    check(
        "x :- (a, b), [c], {}, {1, 2}, {a | b}. x :- sum X, Y { a | b }. x :- case { c:-1; else 2; }.
         x :- case { else = X: 1; else: 2 }.",
        expect![[r#"
            rule‹name‹x› :- list‹paren‹( list‹name‹a› , name‹b›› )› , indicator‹[ list‹name‹c›› ]› , collection‹{ }› , collection‹{ list‹number_literal‹1› , number_literal‹2›› }› , guarded‹{ list‹name‹a›› | list‹name‹b›› }›› .›
            rule‹name‹x› :- list‹binder‹SUM_KW variable‹X› , variable‹Y› { list‹name‹a›› | list‹name‹b›› }›› .›
            rule‹name‹x› :- list‹case‹CASE_KW { case_arm‹list‹name‹c›› : list‹negative‹- number_literal‹1›››› ; case_arm‹ELSE_KW list‹number_literal‹2››› ; }›› .›
            rule‹name‹x› :- list‹case‹CASE_KW { case_arm‹list‹comparison‹name‹else› = variable‹X››› : list‹number_literal‹1››› ; case_arm‹ELSE_KW : list‹number_literal‹2››› }›› .›
        "#]],
    );
}

#[test]
fn the_papers_spelling() {
    check(
        "x :- ⨁ X { ∞ ⊕ ⊥ ⊗ ⊤ }. x :- ∀ X { X ∈ 1..2 → ¬a ∨ !b ∧ \\+ c }. x :- ∃ X { X ≠ 1 }.",
        expect![[r#"
        rule‹name‹x› :- list‹binder‹SUM_KW variable‹X› { list‹addition‹symbol‹∞› ⊕ multiplication‹symbol‹⊥› ⊗ symbol‹⊤›››› }›› .›
        rule‹name‹x› :- list‹binder‹FORALL_KW variable‹X› { list‹implication‹in_range‹variable‹X› IN_KW number_literal‹1› .. number_literal‹2›› → disjunction‹not‹NOT_KW name‹a›› OR_KW conjunction‹not‹NOT_KW name‹b›› AND_KW not‹NOT_KW name‹c›››››› }›› .›
        rule‹name‹x› :- list‹binder‹EXISTS_KW variable‹X› { list‹comparison‹variable‹X› ≠ number_literal‹1››› }›› .›
    "#]],
    );
}

#[test]
fn words_are_reserved_only_where_they_must_be() {
    check(
        "rel(X). pops. expect(a). expect (X) :- sum(X), case(X), in(X), C(not). x :- not(Win(Y)), X = not or mod mod 2.
         expect (a or b). expect(D(a) = 1). expect (a). x :- Edge (X), X<-1.",
        expect![[r#"
            fact‹atom‹rel arg_list‹( variable‹X› )›› .›
            fact‹name‹pops› .›
            fact‹atom‹expect arg_list‹( name‹a› )›› .›
            rule‹atom‹expect arg_list‹( variable‹X› )›› :- list‹atom‹sum arg_list‹( variable‹X› )›› , atom‹case arg_list‹( variable‹X› )›› , atom‹in arg_list‹( variable‹X› )›› , atom‹C arg_list‹( name‹not› )››› .›
            rule‹name‹x› :- list‹not‹NOT_KW paren‹( list‹atom‹Win arg_list‹( variable‹Y› )››› )›› , disjunction‹comparison‹variable‹X› = name‹not›› OR_KW multiplication‹name‹mod› MOD_KW number_literal‹2›››› .›
            expect‹EXPECT_KW list‹paren‹( list‹disjunction‹name‹a› OR_KW name‹b››› )›› .›
            expect‹EXPECT_KW list‹paren‹( list‹comparison‹atom‹D arg_list‹( name‹a› )›› = number_literal‹1››› )›› .›
            expect‹EXPECT_KW list‹paren‹( list‹name‹a›› )›› .›
            rule‹name‹x› :- list‹atom‹Edge arg_list‹( variable‹X› )›› , comparison‹variable‹X› < negative‹- number_literal‹1›››› .›
        "#]],
    );
}

#[test]
fn names_and_spaces_of_any_script() {
    check(
        "\u{feff}道(東京,\u{a0}Ä,\u{200b}ǅ, _x). % a.\rb. /* . */ c.",
        expect![[r#"
        fact‹atom‹道 arg_list‹( name‹東京› , variable‹Ä› , variable‹ǅ› , variable‹_x› )›› .›
        fact‹name‹b› .›
        fact‹name‹c› .›
    "#]],
    );
}

#[test]
fn broken_statements_keep_their_structure() {
    check(
        "T(X) :- E(X, , Y) * , F(@ Z). T(X) :- sum Y { E(X, . rel R(a: , b c). T(X) :- a), b(X).",
        expect![[r#"
        rule‹atom‹T arg_list‹( variable‹X› )›› :- list‹multiplication‹atom‹E arg_list‹( variable‹X› , , variable‹Y› )›› *› , atom‹F arg_list‹( error‹@› variable‹Z› )››› .›
          error at `,`: expected a value after `,`, found `,`
        rule‹atom‹T arg_list‹( variable‹X› )›› :- list‹binder‹SUM_KW variable‹Y› { list‹atom‹E arg_list‹( variable‹X› ,››››› .›
          error at `,`: expected something between `,` and `.`
        rel_decl‹REL_KW R column_list‹( column‹a :› , column‹b› error‹c› )› .›
          error at `,`: expected `text` or `number` after `:`, found `,`
        rule‹atom‹T arg_list‹( variable‹X› )›› :- list‹name‹a› error‹)› , atom‹b arg_list‹( variable‹X› )››› .›
          error at `)`: this `)` closes nothing
    "#]],
    );
}

#[test]
fn recovery_at_the_start_of_a_line() {
    check(
        "T(X) :- E(X,\n    U(X) :- a\nE(\"a).\n?- T(\nrel R(a\nE(a) = 1\nx :-\nE(b),\nE(c).",
        expect![[r#"
        rule‹atom‹T arg_list‹( variable‹X› )›› :- list‹atom‹E arg_list‹( variable‹X› ,››››
          error at `,`: expected a value after `,`, but the statement ends here
        rule‹atom‹U arg_list‹( variable‹X› )›› :- list‹name‹a›››
          error at `a`: expected `.` to end the statement
        fact‹atom‹E arg_list‹( string_literal‹"a).››››
          error at `"a).`: this string has no closing `"` on its line
        query‹?- atom‹T arg_list‹(›››
          error at `(`: expected a value after `(`, but the statement ends here
        rel_decl‹REL_KW R column_list‹( column‹a›››
          error at `a`: expected `)` to close the `(`, but the statement ends here
        fact‹atom‹E arg_list‹( name‹a› )›› = number_literal‹1››
          error at `1`: expected `.` to end the statement
        rule‹name‹x› :- list‹atom‹E arg_list‹( name‹b› )›› , atom‹E arg_list‹( name‹c› )››› .›
    "#]],
    );
}

#[test]
fn a_deeper_line_continues_a_broken_statement() {
    check(
        "T(X) :-\n  A(X)\n  B(X).\nE(a) E(b).",
        expect![[r#"
        rule‹atom‹T arg_list‹( variable‹X› )›› :- list‹atom‹A arg_list‹( variable‹X› )›› atom‹B arg_list‹( variable‹X› )››› .›
          error at `)`: expected `,`, an operator or `.` at the end of this line
        fact‹atom‹E arg_list‹( name‹a› )›››
          error at `)`: expected `.` to end the statement
        fact‹atom‹E arg_list‹( name‹b› )›› .›
    "#]],
    );
}

#[test]
fn numbers_is_a_keyword_only_before_a_name() {
    check(
        "numbers float. numbers. numbers(1). x :- numbers mod(2) = 0. y :- x\nnumbers float.",
        expect![[r#"
        numbers‹NUMBERS_KW float .›
        fact‹name‹numbers› .›
        fact‹atom‹numbers arg_list‹( number_literal‹1› )›› .›
        rule‹name‹x› :- list‹comparison‹multiplication‹name‹numbers› MOD_KW paren‹( list‹number_literal‹2›› )›› = number_literal‹0››› .›
        rule‹name‹y› :- list‹name‹x›››
          error at `x`: expected `.` to end the statement
        numbers‹NUMBERS_KW float .›
    "#]],
    );
}

#[test]
fn the_words_of_file_clauses_are_keywords_only_there() {
    check(
        r#"rel skip(table) from "f" columns 3, 5 value 7 missing "\N", "?" skip 2. table(comment). rel R skip 1 skip "a"."#,
        expect![[r#"
            rel_decl‹REL_KW skip column_list‹( column‹table› )› from_clause‹FROM_KW string_literal‹"f"›› file_clause‹FILE_OPTION_KW number_literal‹3› , number_literal‹5›› value_clause‹VALUE_KW number_literal‹7›› file_clause‹FILE_OPTION_KW string_literal‹"\N"› , string_literal‹"?"›› file_clause‹FILE_OPTION_KW number_literal‹2›› .›
            fact‹atom‹table arg_list‹( name‹comment› )›› .›
            rel_decl‹REL_KW R file_clause‹FILE_OPTION_KW number_literal‹1›› file_clause‹FILE_OPTION_KW› error‹"a"› .›
              error at `skip`: this declaration already has a `skip` clause
        "#]],
    );
}
