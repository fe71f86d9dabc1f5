(declare-sort U)
(declare-sort Pair 2)
(define-sort Set (T) (Array T Bool))
(declare-const |let| U)
(declare-const set (Set (Pair U Int)))
(declare-fun |push| (U Int) Real)
(declare-const table (Array Int (Array Bool Int)))
(push)
(assert (= (|push| |let| 1) 2))
(assert (= (|push| |let| 2) 0.5))
(assert (= table (store ((as const (Array Int (Array Bool Int))) ((as const (Array Bool Int)) 7)) 3 (store (store (select table 3) true 1) false 1))))
(check-sat) ;; sat
(get-model)
;; ( (declare-fun U!val!0 () U) (define-fun |let| () U U!val!0)
;;   (define-fun set () (Array (Pair U Int) Bool) ((as const (Array (Pair U Int) Bool)) false))
;;   (define-fun |push| ((x!0 U) (x!1 Int)) Real (ite (and (= x!0 U!val!0) (= x!1 2)) (/ 1.0 2.0) 2.0))
;;   (define-fun table () (Array Int (Array Bool Int))
;;     (store ((as const (Array Int (Array Bool Int))) ((as const (Array Bool Int)) 7)) 3 ((as const (Array Bool Int)) 1))) )
(get-value (|let| (select (select table 4) true))) ;; ((|let| U!val!0) ((select (select table 4) true) 7))
(pop)
; Writes can cover a finite sort of indices, and an array of Booleans has few values.
(declare-const p Bool)
(declare-const q Bool)
(define-fun all ((v Int)) (Array Bool Int) ((as const (Array Bool Int)) v))
(check-sat-assuming ((= (all 0) (store (store (all 1) p 0) q 0)))) ;; sat
(check-sat-assuming ((= (all 0) (store (store (all 1) p 0) q 0)) (= p q))) ;; unsat
(declare-fun bits (Int) (Set Bool))
(check-sat-assuming ((distinct (bits 1) (bits 2) (bits 3) (bits 4)))) ;; sat
(check-sat-assuming ((distinct (bits 1) (bits 2) (bits 3) (bits 4) (bits 5)))) ;; unsat
(check-sat-assuming ((distinct set ((_ map not) ((_ map (not (Bool) Bool)) set))))) ;; unsat
(check-sat-assuming ((distinct (all 1) (all 2)))) ;; sat
(check-sat-assuming ((distinct (all 1) (all 3)))) ;; sat
(declare-fun size ((Array Bool Int)) Int)
(declare-const n Int)
(check-sat-assuming ((<= 0 n 0) (distinct (size (all n)) (size (all 0))))) ;; unsat
; The sorts inside an array decide which layers are needed.
(declare-const bytes (Array Real (_ BitVec 8)))
(declare-const others (Array Real (_ BitVec 8)))
(check-sat-assuming ((distinct bytes others))) ;; sat
; The abstraction is unbounded here, and the problem is not.
(declare-fun f (Real) Real)
(declare-const x Real)
(declare-const y Real)
(push)
(assert (and (<= x y x) (< x 3)))
(set-option :opt.priority box)
(maximize (- (f x) (f y)) :id gap)
(maximize x)
(maximize (f x))
(check-sat) ;; sat
(get-objectives) ;; (objectives (gap 0) (x (+ 3.0 (* (- 1.0) epsilon))) ((f x) oo) )
(pop)
(assert (f 1 2)) ;; (error "f takes 1 arguments, not 2")
(assert (select x 1)) ;; (error "sort mismatch in (select x 1): expected an array, found Real")
(assert (select set |let|)) ;; (error "sort mismatch in (select set |let|): expected (Pair U Int), found U")
(maximize |let|) ;; (error "an objective must be an Int, a Real or a bit-vector")
(declare-const pair Pair) ;; (error "sort Pair takes 2 arguments")
