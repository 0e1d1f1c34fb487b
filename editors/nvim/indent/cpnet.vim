if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

" C's rules fit, once `in p:` is not taken for a label.
setlocal cindent cinoptions=L0,(s,m1,J1,+0 cinkeys=0{,0},0),!^F,o,O cinwords=
let b:undo_indent = 'setlocal cindent< cinoptions< cinkeys< cinwords<'
