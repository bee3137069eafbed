<xml xmlns="http://www.w3.org/1999/xhtml">
<tab name="init" type="InitTab" active="false"></tab>
<tab name="main" type="MainTab" active="true">
<block x="20" y="20" type="setInterval"><value name="VALUE"><shadow type="math_number"><field name="NUM">2</field></shadow></value><statement name="DO">
<block type="variables_set"><field name="VAR">x</field><value name="VALUE">
<block type="math_random_int"><value name="FROM"><shadow type="math_number"><field name="NUM">-6</field></shadow></value><value name="TO"><shadow type="math_number"><field name="NUM">6</field></shadow></value></block></value><next>
<block type="Prefab/spawnStatement"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">enemy</field></block></value><value name="AT">
<block type="createVector" inline="false"><value name="X">
<block type="variables_get"><field name="VAR">x</field></block></value><value name="Y"><shadow type="math_number"><field name="NUM">11</field></shadow></value><value name="Z"><shadow type="math_number"><field name="NUM">0</field></shadow></value></block></value><value name="ROTATION"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="SCALE"><shadow type="math_number"><field name="NUM">1</field></shadow></value><value name="OVERRIDES"><shadow type="Prefab/parameterValue"><field name="NAME"></field><value name="VALUE"><shadow type="math_number"><field name="NUM">0</field></shadow></value></shadow></value><value name="TRAITS"><shadow type="Prefab/traitValue"><field name="NAME"></field><value name="VALUE"><shadow type="logic_boolean"><field name="BOOL">TRUE</field></shadow></value></shadow></value></block></next></block></statement></block>
<block x="20" y="440" type="Prefab/whenClicked"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">enemy</field></block></value><statement name="DO">
<block type="variables_set"><field name="VAR">shot</field><value name="VALUE">
<block type="Prefab/spawn"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">bullet</field></block></value><value name="AT">
<block type="objectList"><field name="FIELDNAME">Turret</field></block></value><value name="ROTATION"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="SCALE"><shadow type="math_number"><field name="NUM">1</field></shadow></value><value name="OVERRIDES"><shadow type="Prefab/parameterValue"><field name="NAME"></field><value name="VALUE"><shadow type="math_number"><field name="NUM">0</field></shadow></value></shadow></value><value name="TRAITS"><shadow type="Prefab/traitValue"><field name="NAME"></field><value name="VALUE"><shadow type="logic_boolean"><field name="BOOL">TRUE</field></shadow></value></shadow></value></block></value><next>
<block type="Prefab/moveTo"><value name="OBJECT">
<block type="variables_get"><field name="VAR">shot</field></block></value><field name="FACE">FALSE</field><value name="TARGET">
<block type="Prefab/thisEntity"></block></value><value name="SPEED"><shadow type="math_number"><field name="NUM">14</field></shadow></value><value name="WITHIN"><shadow type="math_number"><field name="NUM">0</field></shadow></value></block></next></block></statement></block>
<block x="20" y="840" type="Prefab/whenTouches"><value name="FIRST">
<block type="Prefab/archetype"><field name="NAME">bullet</field></block></value><value name="SECOND">
<block type="Prefab/archetype"><field name="NAME">enemy</field></block></value><statement name="DO">
<block type="Prefab/release"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value><next>
<block type="Prefab/release"><value name="OBJECT">
<block type="Prefab/theOther"></block></value><next>
<block type="math_change"><field name="VAR">score</field><value name="DELTA"><shadow type="math_number"><field name="NUM">1</field></shadow></value><next>
<block type="setHTMLElemAttribute" inline="false"><field name="ATTRIBUTE">innerHTML</field><value name="VALUE">
<block type="text_join"><mutation items="2"></mutation><value name="ADD0"><shadow type="text"><field name="TEXT">Score </field></shadow></value><value name="ADD1">
<block type="variables_get"><field name="VAR">score</field></block></value></block></value><value name="ID"><shadow type="text"><field name="TEXT">score</field></shadow></value></block></next></block></next></block></next></block></statement></block>
<block x="20" y="1110" type="Prefab/whenTouches"><value name="FIRST">
<block type="Prefab/archetype"><field name="NAME">enemy</field></block></value><value name="SECOND">
<block type="objectList"><field name="FIELDNAME">Goal</field></block></value><statement name="DO">
<block type="Prefab/release"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value></block></statement></block>
<block x="20" y="1240" type="addHTMLElement"><field name="ELEMENT">div</field><field name="MODE">TO</field><value name="ID"><shadow type="text"><field name="TEXT">score</field></shadow></value><value name="TARGET_ID"><shadow type="text"><field name="TEXT">v3d-container</field></shadow></value><next>
<block type="setHTMLElemAttribute"><field name="ATTRIBUTE">innerHTML</field><value name="VALUE"><shadow type="text"><field name="TEXT">Score 0</field></shadow></value><value name="ID"><shadow type="text"><field name="TEXT">score</field></shadow></value><next>
<block type="setHTMLElemAttribute" inline="false"><field name="ATTRIBUTE">style</field><value name="VALUE"><shadow type="text"><field name="TEXT">position:absolute;top:12px;left:16px;color:white;font:700 26px sans-serif</field></shadow></value><value name="ID"><shadow type="text"><field name="TEXT">score</field></shadow></value></block></next></block></next></block></tab></xml>
