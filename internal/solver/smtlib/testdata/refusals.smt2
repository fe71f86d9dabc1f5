; After a refused constraint, sat would be a guess. Unsat stays true.
(declare-const x Int)
(push)
(assert (forall ((y Int)) (< y x))) ;; (error "unsupported: forall")
(check-sat) ;; unknown
(get-info :reason-unknown) ;; (:reason-unknown "a constraint was refused")
(check-sat-assuming ((< x x))) ;; unsat
(pop)
(check-sat) ;; sat
(push)
(declare-const a (Array Int String)) ;; (error "unsupported: sort String")
(declare-datatypes ((T 0)) (((leaf)))) ;; (error "unsupported: command declare-datatypes")
(check-sat) ;; sat
(assert (distinct a a)) ;; (error "unknown constant a")
(check-sat) ;; unknown
(pop)
; A mere mistake has no effect.
(assert (+ x 1)) ;; (error "sort mismatch in (+ x 1): expected Bool, found Int")
(assert (and (! true :named n) (bvult #b0 #b00))) ;; (error "sort mismatch in (bvult #b0 #b00): expected (_ BitVec 2), found (_ BitVec 1)")
(assert n) ;; (error "unknown constant n")
(declare-const x Real) ;; (error "x is already declared")
(assert (let ((y)) y)) ;; (error "expected (name term), found (y)")
(assert) ;; (error "wrong number of arguments (0) for assert")
check-sat ;; (error "expected a command, found check-sat")
(check-sat) ;; sat
(assert (= (str.len "a") x)) ;; (error "unsupported: function str.len")
(assert (= ((_ extract 4 0) #b1) #b1)) ;; (error "index 4 of (_ extract 4 0) is not between 0 and 0")
(declare-const w (_ BitVec 100000)) ;; (error "unsupported: bit-vectors of more than 65536 bits")
(get-proof) ;; (error "unsupported: command get-proof")
(check-sat ;; (error "the input ends before this parenthesis is closed")
