"""The words of a trace: its headings and its verbs, in the languages that courses use."""

import re
from typing import Literal

from grader.engine.parsers.base import MoveKind
from grader.notation.markup import any_of

Role = Literal[
    "step",
    "stack",
    "states",
    "symbols",
    "lookahead",
    "input",
    "relation",
    "action",
    "goto",
    "other",
]

_LETTER = "A-Za-zÀ-ÿ"


def words(text: str) -> str:
    """A pattern for any of the words, where `_` is a space. Chinese needs no gap round them."""
    spelled = [word.replace("_", " ") for word in text.split()]
    latin = any_of(word for word in spelled if word[0] < "\u2e80")
    others = "".join(f"|{word}" for word in spelled if word[0] >= "\u2e80")
    return rf"(?:(?<![{_LETTER}])(?:{latin})(?![{_LETTER}]){others})"


# The first that fits decides: "matched input" is no input, and "input symbol" no stack.
_HEADINGS: dict[Role, str] = {
    "other": "matched match handle remark remarks comment comments note notes explanation reason "
    "tree casado coincidencia 说明 备注 句柄 已匹配",
    "lookahead": "lookahead current_symbol current_token next_symbol next_token "
    "当前符号 当前输入符",
    "input": "input inputs i/p remaining rest buffer string entrada cadena cadeia eingabe entrée "
    "输入 剩余 余留",
    "states": "state states estado estados zustand zustände zustandskeller état états 状态",
    "symbols": "symbol symbols símbolo símbolos simbolos symbole 符号",
    "stack": "stack pila pilha keller stapel pile form configuration 栈",
    "relation": "relation relations precedence relación relação 关系",
    "action": "action actions move moves output production productions rule operation call calls "
    "procedure acción accion ação acao aktion salida saída regla regra producción produção "
    "动作 操作 产生式 规则",
    "goto": "goto go_to ir_a desvio sprung transición 转移 转换",
    "step": "step steps no n nº nr line sl sr paso passo schritt étape 步骤 序号",
}
_HEADING_PATTERNS = {role: re.compile(words(text), re.I) for role, text in _HEADINGS.items()}

_VERBS: dict[MoveKind, str] = {
    "shift": "shift shifts shifted push deslocar desloca deslocamento empilhar empilha carrega "
    "desplazar desplaza desplazamiento décaler decaler schieben schiebe 移进 移入 移位",
    "reduce": "reduce reduces reduced reduction reduzir reduz redução reducir reducción réduire "
    "reduzieren reduziere 归约 规约",
    "accept": "accept accepts accepted acc ac ok success successful done halt aceitar aceita "
    "aceito aceptar acepta aceptado accepter akzeptieren akzeptiert 接受 成功",
    "error": "error syntax_error err reject rejects rejected fail fails not_accepted "
    "erro rejeitar rejeita rechazar rechaza fehler erreur 出错 错误 报错 失败",
    "match": "match matches matched consume advance read emparejar empareja casar casa 匹配",
    "expand": "output expand apply predict generate produce derive replace use expandir aplicar "
    "salida saída 推导 输出 展开",
    "skip": "skip skips skipped discard ignore scan saltar descartar pular ignorar 跳过",
    "pop": "pop pops popped synch sync insert inserted desempilhar desempilha desapilar 弹出",
}
VERB = re.compile("|".join(f"(?P<{kind}>{words(text)})" for kind, text in _VERBS.items()), re.I)
RECOVERY = re.compile("|".join(f"(?P<{k}>{words(_VERBS[k])})" for k in ("skip", "pop")), re.I)

FILLER = words(
    "i.e. by using with via rule production the and then to state token symbol terminal no "
    "por pela pelo com con regla regra produção producción estado mit nach regel par 用 按 状态"
)
GOTO = words("goto go_to ir_a desvio")
_START = words("start initial initialize init inicio início 初始 初始化")
NOTHING = re.compile(f"[-–—]*|{_START}", re.I)


def role_of(heading: str) -> Role | None:
    text = " ".join(heading.replace("_", " ").split())
    if text == "#" or len(text) > 40:
        return "step" if text == "#" else None
    return next((role for role, pattern in _HEADING_PATTERNS.items() if pattern.search(text)), None)
