<xml xmlns="http://www.w3.org/1999/xhtml">
<tab name="init" type="InitTab" active="false"></tab>
<tab name="main" type="MainTab" active="true">
<block x="20" y="20" type="Prefab/setPoolLimits"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">enemy.grunt</field></block></value><value name="MAX"><shadow type="math_number"><field name="NUM">27</field></shadow></value><field name="WHEN_FULL">recycle-oldest</field></block>
<block x="20" y="80" type="setInterval"><value name="VALUE"><shadow type="math_number"><field name="NUM">0.5</field></shadow></value><statement name="DO">
<block type="variables_set"><field name="VAR">x</field><value name="VALUE">
<block type="math_random_int"><value name="FROM"><shadow type="math_number"><field name="NUM">-9</field></shadow></value><value name="TO"><shadow type="math_number"><field name="NUM">9</field></shadow></value></block></value><next>
<block type="variables_set"><field name="VAR">y</field><value name="VALUE">
<block type="math_random_int"><value name="FROM"><shadow type="math_number"><field name="NUM">-11</field></shadow></value><value name="TO"><shadow type="math_number"><field name="NUM">-8</field></shadow></value></block></value><next>
<block type="Prefab/spawnStatement"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">enemy.grunt</field></block></value><value name="AT">
<block type="createVector" inline="false"><value name="X">
<block type="variables_get"><field name="VAR">x</field></block></value><value name="Y">
<block type="variables_get"><field name="VAR">y</field></block></value><value name="Z"><shadow type="math_number"><field name="NUM">0.5</field></shadow></value></block></value><value name="ROTATION"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="SCALE"><shadow type="math_number"><field name="NUM">1</field></shadow></value><value name="OVERRIDES"><shadow type="Prefab/parameterValue"><field name="NAME"></field><value name="VALUE"><shadow type="math_number"><field name="NUM">0</field></shadow></value></shadow></value><value name="TRAITS">
<block type="Prefab/traitValue"><field name="NAME">lifetime</field><value name="VALUE"><shadow type="math_number"><field name="NUM">6</field></shadow></value></block></value></block></next></block></next></block></statement></block>
<block x="20" y="530" type="Prefab/whenClicked"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">enemy.grunt</field></block></value><statement name="DO">
<block type="Prefab/spawnStatement"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">pickup.coin</field></block></value><value name="AT">
<block type="Prefab/thisEntity"></block></value><value name="ROTATION"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="SCALE"><shadow type="math_number"><field name="NUM">1</field></shadow></value><value name="OVERRIDES"><shadow type="Prefab/parameterValue"><field name="NAME"></field><value name="VALUE"><shadow type="math_number"><field name="NUM">0</field></shadow></value></shadow></value><value name="TRAITS">
<block type="Prefab/traitValue"><field name="NAME">lifetime</field><value name="VALUE"><shadow type="math_number"><field name="NUM">2</field></shadow></value></block></value><next>
<block type="Prefab/release"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value></block></next></block></statement></block></tab></xml>
