; What clients of Z3 and cvc5 rely on.
(set-option :incremental true)
(set-option :pp.max-depth 20)
(set-option :pp.decimal true) ;; unsupported
(declare-const x Int)
(declare-const a (Array Int Int))
(simplify (+ 1 x 2 x) :som true) ;; (+ (* 2 x) 3)
(simplify (select (store (store a x 5) (+ x 1) 6) x)) ;; 5
(simplify (div x 0)) ;; (div x 0)
(simplify (^ 10.0 (- 3))) ;; (/ 1.0 1000.0)
(check-sat-assuming ((= x 2) (distinct (^ x (- 2)) 0.25))) ;; unsat
(check-sat-assuming ((distinct x 0) (distinct (^ x 0) 1))) ;; unsat
(assert (<= 1 x 6))
(check-sat-using (then simplify (! smt :random-seed 1))) ;; sat
(set-option :opt.priority pareto)
(maximize x)
(check-sat) ;; sat
(check-sat) ;; unsat
(reset-assertions)
(check-sat-assuming ((= x 7))) ;; sat
(check-sat-assuming ((= (bvudiv #x1 #x0) #x2))) ;; unsat
(set-option :rewriter.hi-div0 false)
(reset)
(check-sat-assuming ((= (bvudiv #x1 #x0) #x2))) ;; sat
