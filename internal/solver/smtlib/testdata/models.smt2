(define-sort Byte () (_ BitVec 8))
(define-sort Second (A B) B)
(declare-const |a b| Int)
(declare-fun r () (Second Int Real))
(declare-const b Byte)
(declare-const c (_ BitVec 3))
(define-fun twice ((x Real)) Real (+ x x))
(define-fun shifted ((x Int)) Int (+ x |a b|))
(define-const four Int 4)
(get-model) ;; (error "model is not available")
(assert (! (= |a b| -4) :named first))
(assert (= (twice (twice r)) (/ (shifted 1) 2)))
(assert (= (concat b c) #b10000001011))
(check-sat) ;; sat
(get-model)
;; ( (define-fun |a b| () Int (- 4)) (define-fun r () Real (- (/ 3.0 8.0)))
;;   (define-fun b () (_ BitVec 8) #x81) (define-fun c () (_ BitVec 3) #b011) )
(get-value ((let ((|a b| 100)) (shifted |a b|)) (^ four 3) (as r Real)))
;; (((let ((|a b| 100)) (shifted |a b|)) 96) ((^ four 3) 64) ((as r Real) (- (/ 3.0 8.0))))
(get-assignment) ;; ((first true))
(eval (sbv_to_int b)) ;; (- 127)
(eval (and (bvsmul_noovfl b #xff) (bvsmul_noudfl b #x01) (bvsmul_noovfl b #x02) (bvsmulo b b))) ;; true
(eval (or (bvsmul_noovfl #x80 #xff) (bvsmul_noudfl b #x02) (bvnego b) (bvsdivo b #xff))) ;; false
(eval (and (bvuaddo b #x7f) (bvsaddo b #xfe) (bvssubo b #x02) (bvusubo b #x82) (bvumulo b #x02))) ;; true
(eval (or (bvuaddo b #x7e) (bvsaddo b #xff) (bvssubo b #x01) (bvusubo b b) ((_ divisible 3) four))) ;; false
(assert true)
(get-value (r)) ;; (error "model is not available")
(echo "the ""end""") ;; the "end"
(exit)
(check-sat)
