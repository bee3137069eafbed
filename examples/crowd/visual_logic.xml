<xml xmlns="http://www.w3.org/1999/xhtml">
<tab name="init" type="InitTab" active="false"></tab>
<tab name="main" type="MainTab" active="true">
<block x="20" y="20" type="Prefab/whenClicked"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">square</field></block></value><statement name="DO">
<block type="variables_set"><field name="VAR">goal</field><value name="VALUE">
<block type="Prefab/clickedPoint"></block></value><next>
<block type="Prefab/forEach"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">walker</field></block></value><value name="TRAIT">
<block type="Prefab/trait"><field name="NAME"></field></block></value><statement name="DO">
<block type="variables_set"><field name="VAR">pace</field><value name="VALUE">
<block type="math_arithmetic"><field name="OP">MULTIPLY</field><value name="A">
<block type="math_random_int"><value name="FROM"><shadow type="math_number"><field name="NUM">10</field></shadow></value><value name="TO"><shadow type="math_number"><field name="NUM">16</field></shadow></value></block></value><value name="B"><shadow type="math_number"><field name="NUM">0.1</field></shadow></value></block></value><next>
<block type="Prefab/playAnimation"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value><value name="NAME">
<block type="Prefab/animation"><field name="NAME">Walk</field></block></value><value name="SPEED">
<block type="variables_get"><field name="VAR">pace</field></block></value><value name="FADE"><shadow type="math_number"><field name="NUM">0.3</field></shadow></value><field name="LOOP">TRUE</field><next>
<block type="Prefab/moveTo"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value><field name="FACE">TRUE</field><value name="TARGET">
<block type="variables_get"><field name="VAR">goal</field></block></value><value name="SPEED"><shadow type="math_number"><field name="NUM">2</field></shadow></value><value name="WITHIN"><shadow type="math_number"><field name="NUM">0</field></shadow></value></block></next></block></next></block></statement></block></next></block></statement></block>
<block x="20" y="560" type="Prefab/whenArrived"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">walker</field></block></value><statement name="DO">
<block type="Prefab/playAnimation"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value><value name="NAME">
<block type="Prefab/animation"><field name="NAME">Cheer</field></block></value><value name="SPEED"><shadow type="math_number"><field name="NUM">1</field></shadow></value><value name="FADE"><shadow type="math_number"><field name="NUM">0.3</field></shadow></value><field name="LOOP">TRUE</field></block></statement></block>
<block x="20" y="810" type="Prefab/whenSpawned"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">walker</field></block></value><statement name="DO">
<block type="variables_set"><field name="VAR">shirts</field><value name="VALUE">
<block type="lists_create_with" inline="false"><mutation items="5"></mutation><value name="ADD0"><shadow type="text"><field name="TEXT">#e4572e</field></shadow></value><value name="ADD1"><shadow type="text"><field name="TEXT">#f3a712</field></shadow></value><value name="ADD2"><shadow type="text"><field name="TEXT">#29a3a3</field></shadow></value><value name="ADD3"><shadow type="text"><field name="TEXT">#5b6ee1</field></shadow></value><value name="ADD4"><shadow type="text"><field name="TEXT">#f4f1de</field></shadow></value></block></value><next>
<block type="variables_set"><field name="VAR">shirt</field><value name="VALUE">
<block type="lists_getIndex" inline="false"><mutation statement="false" at="false"></mutation><field name="MODE">GET</field><field name="WHERE">RANDOM</field><value name="VALUE">
<block type="variables_get"><field name="VAR">shirts</field></block></value></block></value><next>
<block type="Prefab/tint"><value name="OBJECT">
<block type="Prefab/part" inline="false"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value><field name="NAME">Clothes</field></block></value><value name="OPACITY"><shadow type="math_number"><field name="NUM">1</field></shadow></value><value name="COLOR">
<block type="variables_get"><field name="VAR">shirt</field></block></value><next>
<block type="Prefab/walkOn"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value><value name="APART"><shadow type="math_number"><field name="NUM">0.7</field></shadow></value></block></next></block></next></block></next></block></statement><next>
<block type="controls_repeat_ext"><value name="TIMES"><shadow type="math_number"><field name="NUM">300</field></shadow></value><statement name="DO">
<block type="variables_set"><field name="VAR">x</field><value name="VALUE">
<block type="math_arithmetic"><field name="OP">MULTIPLY</field><value name="A">
<block type="math_random_int"><value name="FROM"><shadow type="math_number"><field name="NUM">-100</field></shadow></value><value name="TO"><shadow type="math_number"><field name="NUM">100</field></shadow></value></block></value><value name="B"><shadow type="math_number"><field name="NUM">0.12</field></shadow></value></block></value><next>
<block type="variables_set"><field name="VAR">y</field><value name="VALUE">
<block type="math_arithmetic"><field name="OP">MULTIPLY</field><value name="A">
<block type="math_random_int"><value name="FROM"><shadow type="math_number"><field name="NUM">-60</field></shadow></value><value name="TO"><shadow type="math_number"><field name="NUM">140</field></shadow></value></block></value><value name="B"><shadow type="math_number"><field name="NUM">0.1</field></shadow></value></block></value><next>
<block type="Prefab/spawnStatement"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">walker</field></block></value><value name="AT">
<block type="createVector" inline="false"><value name="X">
<block type="variables_get"><field name="VAR">x</field></block></value><value name="Y">
<block type="variables_get"><field name="VAR">y</field></block></value><value name="Z"><shadow type="math_number"><field name="NUM">0</field></shadow></value></block></value><value name="ROTATION">
<block type="math_random_int"><value name="FROM"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="TO"><shadow type="math_number"><field name="NUM">359</field></shadow></value></block></value><value name="SCALE"><shadow type="math_number"><field name="NUM">1</field></shadow></value><value name="OVERRIDES"><shadow type="Prefab/parameterValue"><field name="NAME"></field><value name="VALUE"><shadow type="math_number"><field name="NUM">0</field></shadow></value></shadow></value><value name="TRAITS"><shadow type="Prefab/traitValue"><field name="NAME"></field><value name="VALUE"><shadow type="logic_boolean"><field name="BOOL">TRUE</field></shadow></value></shadow></value></block></next></block></next></block></statement></block></next></block></tab></xml>
