" Used until the tree-sitter parser is built.
if exists('b:current_syntax')
  finish
endif

syntax keyword cpnetOperator and or not
syntax keyword cpnetBoolean true false
syntax keyword cpnetKeyword enum if in of
" These are keywords only before a name, as they can be names themselves.
syntax match cpnetKeyword /\v<%(net|const|var|place|property|out|read|inhibit|unless|reset|as)>\ze\s*%(\k|")/
syntax match cpnetKeyword /\v<%(partition|record)\ze\s*\{/
syntax match cpnetKeyword /\v%(<transition\s+%(\k+|"[^"]*")%(\s+as\s+\S+)?\s+)@80<=priority>/
" And these only before an operand, and some only after one.
let s:after = '%(%([-+*%=<>,([{:.!&|]|<%(if|in|and|or|not)) ?)@4<!<'
let s:operand = '>\ze\s*%($|\/[/*]|[([{"]|-\S|!\=@!|%(%(in|and|or)>)@!\k)'
execute 'syntax match cpnetKeyword /\v' . s:after . '%(then|else|for)' . s:operand . '/'
execute 'syntax match cpnetOperator /\v<%(implies|always|reachable|eventually)' . s:operand . '/'
syntax match cpnetBuiltin /\v<%(count|contains|min|max|abs|mod|int|len|head|tail|all|any|enabled)\ze\(/
syntax match cpnetSet /\v<%(list\ze\s*\(|int\ze\s+%(\k|[-(]))/
syntax match cpnetKeyword /\v<%(color|subset)>\ze\s*%(\k|")/ nextgroup=cpnetSet skipwhite
syntax match cpnetKeyword /\v<%(transition|fun)>\ze\s*%(\k|")/ nextgroup=cpnetTransition skipwhite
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
highlight default link cpnetBuiltin Function
highlight default link cpnetBoolean Boolean
highlight default link cpnetSet Type
highlight default link cpnetTransition Function
highlight default link cpnetNumber Number
highlight default link cpnetQuoted String
highlight default link cpnetComment Comment

let b:current_syntax = 'cpnet'
