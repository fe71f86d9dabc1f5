(set-option :produce-unsat-cores true)
(set-option :produce-assertions true)
(declare-const x Int)
(declare-const p Bool)
(assert (! (> x 0) :named positive))
(assert (! (or p (> x 2)) :named idle))
(push 3)
(declare-const y Int)
(assert (! (< x y 0) :named negative))
(check-sat) ;; unsat
(get-unsat-core) ;; (positive negative)
(pop 1)
(get-info :assertion-stack-levels) ;; (:assertion-stack-levels 2)
(assert (= y 0)) ;; (error "unknown constant y")
(declare-const y Bool)
(assert (=> y (< x 1)))
(check-sat-assuming (p y)) ;; unsat
(get-unsat-assumptions) ;; (y)
(check-sat-assuming ()) ;; sat
(get-unsat-core) ;; (error "unsat core is not available")
(pop 3) ;; (error "cannot pop 3 levels: only 2 are open")
(pop 2)
(get-assertions) ;; ((! (> x 0) :named positive) (! (or p (> x 2)) :named idle))
(set-option :global-declarations true)
(push)
(declare-const kept Int)
(pop)
(assert (< x kept 0))
(check-sat) ;; unsat
(reset-assertions)
(check-sat-assuming ((< x 0))) ;; sat
(reset)
(declare-const x Bool)
(set-option :print-success true) ;; success
(get-option :print-success) ;; true
(set-option :no-such-option 1) ;; unsupported
(set-option :timeout soon) ;; (error "option :timeout takes a numeral")
(get-info :name) ;; (:name "Pincer")
(set-option :regular-output-channel "file") ;; (error "writing to files is not allowed here")
(set-option :regular-output-channel "stderr")
(check-sat)
