" Used until the tree-sitter parser is built.
if exists('b:current_syntax')
  finish
endif

syntax keyword cpnetOperator and or not
syntax keyword cpnetBoolean true false
syntax keyword cpnetKeyword enum if in of
" These are keywords only before a name, as they can be names themselves.
syntax match cpnetKeyword /\v<%(net|const|var|place|out|read|inhibit|as)>\ze\s*%(\k|")/
syntax match cpnetKeyword /\v<partition\ze\s*\{/
syntax match cpnetKeyword /\v<%(color|subset)>\ze\s*%(\k|")/ nextgroup=cpnetSet skipwhite
syntax match cpnetKeyword /\v<transition>\ze\s*%(\k|")/ nextgroup=cpnetTransition skipwhite
syntax match cpnetSet /\k\+/ contained
syntax match cpnetSet /\v<\k+\ze\.all>/
syntax match cpnetTransition /\k\+/ contained
syntax match cpnetNumber /\v<\d[0-9_]*>/
syntax region cpnetQuoted start=/"/ skip=/\\./ end=/"/ oneline
syntax match cpnetComment "//.*" contains=@Spell
syntax region cpnetComment start="/\*" end="\*/" contains=@Spell
syntax sync ccomment cpnetComment minlines=100

highlight default link cpnetKeyword Keyword
highlight default link cpnetOperator Keyword
highlight default link cpnetBoolean Boolean
highlight default link cpnetSet Type
highlight default link cpnetTransition Function
highlight default link cpnetNumber Number
highlight default link cpnetQuoted String
highlight default link cpnetComment Comment

let b:current_syntax = 'cpnet'
