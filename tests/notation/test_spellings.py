"""Each spelling is read as the plain one at the head of its group, whose own tree test_trees.py holds."""

import pytest

from symlife.notation import parse

GROUPS = r"""
{}_{t}p_{x}
    \px[t]{x}  ;;  _tp_x  ;;  {} _t p _x  ;;  ~_tp_x  ;;  \prescript{}{t}{p}_x  ;;  \,_tp_x
    {_tp_x}  ;;  tpx
    ₜpₓ  ;;  {_t}p_x  ;;  \actsymb[t]{p}{x}  ;;  _t\!p_x  ;;  \phantom{}_tp_x  ;;  {\vphantom{p}}_tp_x
    {}_{\color{red}t}p_{\textcolor{blue}{x}}  ;;  \mathbf{{}_tp_x}  ;;  \leftidx{_t}{p}{_x}  ;;  $_tp_x$
    \sideset{_t}{_x}p  ;;  \ _{t}p_{x}  ;;  {}_t\mathrm{p}_x  ;;  \boxed{{}_tp_x}.  ;;  {}_t𝑝_𝑥
    \(_tp_x\)
p_{x}
    {}_{}p_x  ;;  \px{x}  ;;  \px[]{x}[]  ;;  px  ;;  pₓ  ;;  p_{x}^{}  ;;  {p}_{x}  ;;  p_(x)
{}_{10}p_{30}
    10p30  ;;  ₁₀p₃₀  ;;  _10p_30  ;;  \px[10]{30}
{}_{2.25}q_{85.5}
    2.25q85.5  ;;  _{2.25}q_85.5
{}_{u|t}q_{x}
    _{u \mid t}q_x  ;;  _u|_tq_x  ;;  \qx[u|t]{x}  ;;  u|tqx  ;;  ᵤ|ₜqₓ  ;;  {}_{u\vert t}q_x
    {}_{u|}{}_tq_x
    {}_{\left.u\right|t}q_x  ;;  {}_u\big|{}_tq_x  ;;  {}_{u\,|\,t}q_x
{}_{5|}q_{30}
    _5|q_{30}  ;;  5|q30  ;;  ₅|q₃₀  ;;  \qx[5|]{30}  ;;  {}_{5}\mid q_{30}
q_{[60]+5}
    q[60]+5  ;;  q_{\left[60\right]+5}  ;;  q_{\lbrack 60\rbrack+5}
q_{[60]} + 5
    q[60] + 5  ;;  q_[60] + 5
\mathring{e}_x
    \overset{\circ}{e}_x  ;;  e^o_x  ;;  e_x^\circ  ;;  \eringx{x}  ;;  \stackrel{\circ}{e}_x
    \mbox{\r e}_x
    e̊ₓ  ;;  e^0_x  ;;  \stackrel{o}{e_x}  ;;  \accentset{\circ}{e}_x  ;;  \overset{\,\circ}{e}_x
    ecircx
    \overset{\scriptscriptstyle\circ}{e}_x  ;;  e°_x  ;;  \mathring e_x  ;;  {\overset{\circ}{e}}_{x}
\ddot{a}_{x:\overline{n}|}
    \ddot a_{x:\overline{n|}}  ;;  \ax**{x:\angln}  ;;  \ax**{\endow{x}{n}}  ;;  ä_{x:\angl{n}}
    ä_{x:n|}
    \ddot{a}_{x:\enclose{actuarial}{n}}  ;;  \ddot{a}_{x:\lcroof{n}}  ;;  \ddot{a}_{x:\overline{n}\rceil}
    \ddot{a}_{x:\left.\overline{n}\right|}  ;;  \ddot{a}_{x:\bar{n}|}  ;;  \ddot{a}_{x:n}  ;;  aduex:n|
    \ddot{a}_{x\colon\overline{n}\!|}  ;;  \ddot{a}_{x\overline{n}|}
    \ddot{a}_{x:\overline{n}|i}  ;;  ä_{x:n⌉}
    \ddot{a}_{x:\overline{\left.n\right|}}  ;;  \ddot{a}_{x:\overline{n}}  ;;  \overset{..}{a}_{\endowxn}
    \ddot{a}_{x,\overline{n}|}  ;;  \ddot{a}_{x:n\urcorner}  ;;  \text{\"a}_{x:\overline{n}\vert}
A_{\overset{1}{x}:\overline{n}|}
    A^1_{x:\angln}  ;;  A_{x:\angln}^1  ;;  \Ax{\term{x}{n}}  ;;  \Ax{\termxn}  ;;  A_{x^1:n|}
    A¹_{x:n⌉}
    A_{\stackrel{1}{x}:\angln}  ;;  A_{\nthtop{1}{x}:\angln}  ;;  A^{\,1}_{x:\angln}
    A_{\itop{x}:\angln}
A_{x:\overset{1}{\overline{n}|}}
    A^{\ \ 1}_{x:\angln}  ;;  A_{x:\angln}^{~~~1}  ;;  \Ax{\pureendow{x}{n}}
    A_{x:\angln}^{\phantom{x:}1}
    A_{x:\angln}^{\hspace{1em}1}  ;;  A_{x:\angln^1}
A_{\overset{1}{x}:\overline{n}|}^{(m)}
    A^{1(m)}_{x:\angln}  ;;  A^{1,(m)}_{x:\angln}  ;;  {A^{(m)}}^1_{x:\angln}  ;;  \Ax{\termxn}[(m)]
{}^{2}\bar{A}_{x}
    ^2\overline{A}_x  ;;  {^2}\bar A_x  ;;  \Ax*[][2]{x}  ;;  ²Āₓ  ;;  \prescript{2}{}{\bar{A}_x}
    {}^2\bar{A_x}
(I\bar{A})_x
    \IA*_x  ;;  \twoletsymb{I}{\bar A}_x  ;;  \left(I\overline{A}\right)_x
(\bar{I}\bar{a})_x
    (\overline{Ia})_x
{}_t\bar{V}(\bar{A}_x)
    \reserve*[t]{\Ax*{x}}  ;;  _t\overline{V}\left(\overline{A}_x\right)
q_x^{\prime(1)}
    q_x^{'(1)}  ;;  q_x'^{(1)}  ;;  q_x^{*(1)}  ;;  q'^{(1)}_x  ;;  {q'}_x^{(1)}  ;;  \qx{x}['(1)]
    q′ₓ⁽¹⁾
    q^{\prime\,(1)}_x  ;;  q_x^{(1)\prime}  ;;  {q^\prime}^{(1)}_x  ;;  q'x^(1)  ;;  q_x^{(1)}{}'
{}_tp_x^{(\tau)}
    {}_tp_x^\tau  ;;  tpx^(tau)  ;;  ₜpₓ^(τ)  ;;  {}_tp_x{}^{(\tau)}  ;;  {}_tp^{\left(\tau\right)}_x
{}_tp_{x:y}
    {}_tp_{xy}  ;;  tpxy  ;;  {}_tp_{x,y}  ;;  _tp_xy
{}_tp_{\overline{x:y}}
    {}_tp_{\overline{xy}}  ;;  \px[t]{\joint{xy}}  ;;  _tp_{last(xy)}
l_{x+1}
    \ell_{x+1}  ;;  ℓₓ₊₁  ;;  \lx{x+1}  ;;  l_(x+1)
t \cdot {}_tp_x
    t~ _tp_x  ;;  t\,_tp_x  ;;  t _tp_x  ;;  t_tp_x  ;;  t{}_tp_x  ;;  t*tpx  ;;  t ₜpₓ
    t\px[t]{x}  ;;  t.{}_tp_x
t \cdot q_x
    t\,q_x  ;;  tq_x  ;;  t q_x  ;;  t.q_x  ;;  t \times q_x  ;;  t*qx  ;;  (t)(q_x)
v^{k} \cdot {}_kp_x
    v^k _kp_x  ;;  v^k_kp_x  ;;  v^k\,_kp_x  ;;  v**k * kpx
{}_5p_{50} \cdot {}_{10}p_{55}
    _5p_{50} _{10}p_{55}  ;;  _5p_{50}_{10}p_{55}  ;;  5p50 10p55  ;;  ₅p₅₀ ₁₀p₅₅
b_k \cdot q_x
    b_kq_x  ;;  b _k q _x
v^2 \cdot p_x \cdot {}^2A_{x+1}
    v^2p_x\,^2A_{x+1}  ;;  v^2 p_x ^2A_{x+1}  ;;  v^2p_x{^2A}_{x+1}
1 - {}_{10}p_x
    1 - _{10}p_x  ;;  1−₁₀pₓ  ;;  1-10px
\frac{d}{dt} {}_tp_x
    \frac{\partial}{\partial t} _tp_x  ;;  \frac{\mathrm{d}}{\mathrm{d}t}\,_tp_x  ;;  d/dt tpx
    {d \over dt}{}_tp_x
    \frac{d\,{}_tp_x}{dt}  ;;  \dfrac{\text{d}}{\text{d}t}\left[{}_tp_x\right]  ;;  ∂/∂t ₜpₓ
    \frac{d{}_tp_x}{dt}
-\frac{d}{dx} l_x
    \frac{-d}{dx} l_x  ;;  \frac{-dl_x}{dx}  ;;  -\frac{d\ell_x}{dx}  ;;  -dl_x/dx
\frac{d}{dt} \frac{d}{dt} S(t)
    \frac{d^2}{dt^2} S(t)  ;;  \frac{d^2S(t)}{dt^2}
\int_{0}^{\infty} {}_tp_x \, dt
    \int_0^\infty {}_tp_x \mathrm{d}t  ;;  \int^\infty_0 _tp_x dt
    \int\limits_{t=0}^{\infty} ~ _tp_x ~ dt
    ∫₀^∞ ₜpₓ dt  ;;  int_0^inf tpx dt  ;;  \int_0^{+\infty} {}_tp_x \text{ d}t
    \int_0^\infty {}_tp_x \cdot dt
    \int_0^\infty{}_tp_x\,\mathrm{dt}  ;;  \int_0^\infty {}_tp_x \, \operatorname{d}\!t
\int_0^1 \frac{1}{1+t} dt
    \int_0^1 \frac{dt}{1+t}
\int_0^1 (a + b) dt + c
    \int_0^1 a + b \, dt + c
\sum_{k=1}^{n} {}_kp_x
    \sum\limits^n_{k=1} _kp_x  ;;  \overset{n}{\underset{k=1}{\sum}} \px[k]{x}
    \sum_{1 \le k \le n} {}_kp_x
    sum_(k=1)^n kpx  ;;  \sum_{k=1}^{k=n} {}_kp_x  ;;  \Sigma_{k=1}^{n} {}_kp_x
(\prod_{j=1}^m p^{(j)}) \cdot q_x
    \prod_{j=1}^m p^{(j)} \cdot q_x
\lim_{h \to 0^+} h
    \lim_{h \downarrow 0} h  ;;  \lim_{h \rightarrow 0+} h  ;;  lim_(h -> 0^+) h
    \underset{h \to 0^{+}}{\lim} h
\Pr[T_x > t]
    P(T_x > t)  ;;  Pr(T_x \gt t)  ;;  \mathbb{P}\left(T_x > t\right)  ;;  {\rm Pr}\{T_x > t\}
    P(Tx > t)
    \text{Pr}[T_x > t]  ;;  \mathrm{P}[T_x>t]  ;;  \operatorname{Prob}(T_x > t)  ;;  \Pr{(T_x > t)}
\Pr[T > 2 \mid T > 1]
    P(T > 2 | T > 1)  ;;  P\left(T > 2 \middle| T > 1\right)  ;;  P(T > 2 \text{ given } T > 1)
    P\left(\left. T > 2 \right| T > 1\right)  ;;  \Pr[(T > 2) | (T > 1)]
\Pr[T < 1, J = 2]
    P(T < 1 \text{ and } J = 2)  ;;  P((T < 1) \cap (J = 2))  ;;  P(\{T < 1\} \cap \{J = 2\})
E[T_x]
    E(T_x)  ;;  \mathrm{E}\left[T_x\right]  ;;  \mathbb{E}\{T_x\}  ;;  \text{E}\,[T_x]
    \operatorname{E}[T_x]
\operatorname{Var}(T_x)
    Var(T_x)  ;;  \text{Var}[T_x]  ;;  V[T_x]  ;;  \mathbb{V}(T_x)  ;;  \Var(T_x)  ;;  var(Tx)
    \text{Var(T_x)}
    \mathbb{V}\text{ar}(T_x)  ;;  V\!ar(T_x)
\min(T_x, n)
    T_x \wedge n  ;;  \min\{T_x, n\}  ;;  min(Tx, n)
I(T > t)
    \mathbf{1}_{\{T > t\}}  ;;  \mathbb{1}(T > t)  ;;  I_{[T > t]}  ;;  1_{T > t}
100000
    100,000  ;;  100\,000  ;;  100{,}000  ;;  \$100,000  ;;  1e5  ;;  100,\!000  ;;  100~000
0.009140
    0.009\,140  ;;  .009140  ;;  0{,}009140  ;;  0.9140\%  ;;  0.9140%  ;;  9.140e-3  ;;  9.140E-3
\frac{1}{2}
    1/2  ;;  \frac12  ;;  {1 \over 2}  ;;  \tfrac{1}{2}  ;;  ½  ;;  1 \div 2
\frac{1}{2} q_x
    1/2 q_x  ;;  (1/2)q_x  ;;  1/2*qx  ;;  \frac12q_x
(\ln c)^2
    \ln^2 c  ;;  \ln(c)^2  ;;  \log_e(c)^2
\mu(x) = A + B \cdot c^{x}
    mu(x) = A + B*c^x  ;;  μ(x) = A + Bcˣ  ;;  mu(x)=A+Bc**x  ;;  \mu\left(x\right) = A + Bc^x
\mu_x = a \cdot x
    mux = ax  ;;  mu_x = ax  ;;  \mu_x = ax
A_x = 1 - d \cdot \ddot{a}_x
    Ax = 1 - d*aduex  ;;  Ax = 1 - d äx  ;;  A_x = 1 - d\ddot a_x
l_x = 100 - x
    lx = 100 - x
1000 \cdot A_{40}
    1000A40  ;;  1000 A40
S_0(t) = \frac{\sqrt{100-t}}{10}
    S0(t) = sqrt(100-t)/10  ;;  S₀(t) = √(100 − t)/10
e^{-\mu \cdot (t - s)}
    e^{-\mu(t-s)}  ;;  e^(-mu*(t-s))  ;;  \mathrm{e}^{-\mu\,(t-s)}
0 \le t < 1
    0 <= t < 1  ;;  0 ≤ t \lt 1  ;;  t \in [0, 1)  ;;  t ∈ [0,1[  ;;  (0 \leq t < 1)
20 \le x \le 100
    x \in [20,100]
x \ge 0, t \ge 0
    x, t \ge 0  ;;  x \ge 0 \text{ and } t \ge 0  ;;  x >= 0 and t >= 0  ;;  x \ge 0 \qquad t \ge 0
l_x = 100 - x, x < 100
    lx = 100 - x for x < 100  ;;  l_x = 100 - x \quad (x < 100)
    l_x = 100 - x, \quad \text{for all } x < 100.
    l_x = 100 - x \text{ for $x < 100$}  ;;  l_x = 100 - x; \; \forall x < 100
    l_x = 100 - x \;\; (x < 100)
n \in \mathbb{N}
    n whole  ;;  integer n  ;;  n is an integer  ;;  n ∈ ℕ  ;;  n \text{ is a whole number}
a = b + c = d
    \begin{aligned} a &= b \\ &\quad + c \\[4pt] &= d \end{aligned}
    a = \underbrace{b + c}_{\text{both}} = d
    a &=& b + c = \\ &=& d \nonumber  ;;  a {\color{red} = b} + c \equiv d \tag{1}
    a = b + {} \\ & c = d
a = b \implies c = d
    a = b => c = d  ;;  a = b ⇒ c = d  ;;  a = b, \quad \therefore c = d  ;;  a = b \text{, so } c = d
    \Rightarrow a = b \rightarrow c = d
f = \begin{cases} 1 & t < 1 \\ 0 & \text{otherwise} \end{cases}
    f = \left\{\begin{array}{ll} 1, & \mbox{if } t < 1, \\ 0, & \mbox{otherwise.} \end{array}\right.
    f = {1 if t < 1; 0 otherwise}
    f = \begin{dcases} 1 & , t < 1 \\[1ex] 0 & \text{else} \\ \end{dcases}
[-e^{-t}]_0^n
    \left. -e^{-t} \right|_0^n  ;;  \Big[-e^{-t}\Big]^n_0  ;;  (-e^{-t})\Big|_{0}^{n}
2 \cdot (a + b)
    2\underbrace{a + b}_{c}  ;;  2\left[a + b\right]  ;;  2\bigl\{a + b\bigr\}
e_x = 12.5
    e_x = 12.5 \text{ years}  ;;  ex = 12.5 years
"""


def pairs():
    for line in GROUPS.strip().splitlines():
        if not line.startswith(" "):
            plain = line
        else:
            yield from ((spelling, plain) for spelling in line.strip().split("  ;;  "))


@pytest.mark.parametrize(("spelling", "plain"), list(pairs()))
def test_spelling(spelling, plain):
    assert parse(spelling) == parse(plain)
