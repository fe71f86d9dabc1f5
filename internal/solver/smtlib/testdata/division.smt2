; Division by zero is some function of the dividend.
(declare-const x Int)
(declare-const y Int)
(define-fun by0 ((a Int)) Int (div a 0))
(check-sat-assuming ((= (div 1 0) 5) (= (mod 1 0) 6) (= (/ 1 0) 7) (= (by0 2) 8) (= x 2))) ;; sat
(get-value ((div x 0))) ;; (((div x 0) 8))
(check-sat-assuming ((<= x y x) (distinct (by0 x) (by0 y)))) ;; unsat
(check-sat-assuming ((= y 0) (= x 1) (distinct (mod x y) (mod 1 0)))) ;; unsat
; Results that an earlier query has given values still agree.
(check-sat-assuming ((= (mod x 0) 1) (= (mod y 0) 2))) ;; sat
(check-sat-assuming ((= x y))) ;; sat
(eval (= (mod x 0) (mod y 0))) ;; true
(assert (and (= x 3) (<= (by0 3) 9)))
(maximize (by0 x))
(check-sat) ;; sat
(get-objectives) ;; (objectives ((by0 x) 9) )
