(declare-const r Real)
(declare-const n Int)
(declare-const b (_ BitVec 8))
(assert (and (< 0 r 2.5) (< n r) (distinct b #x7f)))
(push)
(set-option :opt.priority box)
(maximize r)
(minimize r)
(minimize n)
(maximize b :signed)
(assert-soft (> n 7) :weight 1.5)
(assert-soft (< n 7) :weight -2 :id gain)
(check-sat) ;; sat
(get-objectives)
;; (objectives (r (+ (/ 5.0 2.0) (* (- 1.0) epsilon))) (r epsilon) (n (* (- 1) oo)) (b 126) ( (/ 3.0 2.0)) (gain 0) )
(pop)
(push)
(maximize n)
(maximize (- (abs n)) :id nearness)
(check-sat) ;; sat
(eval n) ;; 2
(check-sat) ;; sat
(eval n) ;; 0
(pop)
(set-option :opt.priority lex)
(push)
(maximize r)
(maximize n)
(check-sat) ;; sat
(get-objectives) ;; (objectives (r (+ (/ 5.0 2.0) (* (- 1.0) epsilon))) (n 2) )
(pop)
(push)
(minimize (+ (* n n) (* 7 n)))
(check-sat) ;; sat
(get-objectives) ;; (objectives ((+ (* n n) (* 7 n)) (- 12)) )
(pop)
(push)
(set-option :opt.priority box)
(declare-const m Int)
(assert (= (* m m) 9))
(maximize (* m n))
(maximize (* m r))
(check-sat) ;; sat
(get-objectives) ;; (objectives ((* m n) oo) ((* m r) (+ (/ 15.0 2.0) (* (- 1.0) epsilon))) )
(set-option :opt.priority lex)
(pop)
(minimize n)
(maximize r)
(check-sat) ;; sat
(get-objectives) ;; (objectives (n (* (- 1) oo)) (r (interval (* (- 1) oo) oo)) )
(set-option :rlimit 1)
(check-sat) ;; unknown
(get-info :reason-unknown) ;; (:reason-unknown "max. resource limit exceeded")
