<xml xmlns="http://www.w3.org/1999/xhtml">
<tab name="init" type="InitTab" active="false"></tab>
<tab name="main" type="MainTab" active="true">
<block x="20" y="20" type="Prefab/setup"><field name="INSTANCING">auto</field><value name="MAX_TRIANGLES"><shadow type="math_number"><field name="NUM">0</field></shadow></value><next>
<block type="Prefab/registerFiles"><value name="FILES"><shadow type="text"><field name="TEXT">tall.glb, low.glb, board.glb, drawers.glb, doors.glb, ledge.glb, books.glb, plant.glb</field></shadow></value><value name="FOLDER"><shadow type="text"><field name="TEXT">/examples/planner/products</field></shadow></value></block></next></block>
<block x="20" y="310" type="addHTMLElement"><field name="ELEMENT">div</field><field name="MODE">TO</field><value name="ID"><shadow type="text"><field name="TEXT">bar</field></shadow></value><value name="TARGET_ID"><shadow type="text"><field name="TEXT">v3d-container</field></shadow></value><next>
<block type="setHTMLElemAttribute"><field name="ATTRIBUTE">innerHTML</field><value name="VALUE"><shadow type="text"><field name="TEXT">&#60;div id=&#34;top&#34;&#62;&#60;span id=&#34;price&#34;&#62;&#60;/span&#62;&#60;button id=&#34;undo&#34;&#62;Undo&#60;/button&#62;&#60;button id=&#34;redo&#34;&#62;Redo&#60;/button&#62;&#60;button id=&#34;share&#34;&#62;Share&#60;/button&#62;&#60;button id=&#34;csv&#34;&#62;CSV&#60;/button&#62;&#60;input id=&#34;link&#34; placeholder=&#34; &#34; aria-label=&#34;Link to this design&#34; readonly&#62;&#60;/div&#62;&#60;div id=&#34;shop&#34;&#62;&#60;button id=&#34;oak&#34;&#62;Oak&#60;/button&#62;&#60;button id=&#34;walnut&#34;&#62;Walnut&#60;/button&#62;&#60;button id=&#34;sage&#34;&#62;Sage&#60;/button&#62;&#60;button id=&#34;bars&#34;&#62;Bar&#60;/button&#62;&#60;button id=&#34;knob&#34;&#62;Knob&#60;/button&#62;&#60;button id=&#34;remove&#34;&#62;Remove&#60;/button&#62;&#60;hr&#62;&#60;button id=&#34;tall&#34;&#62;tall&#60;/button&#62;&#60;button id=&#34;low&#34;&#62;low&#60;/button&#62;&#60;button id=&#34;board&#34;&#62;board&#60;/button&#62;&#60;button id=&#34;drawers&#34;&#62;drawers&#60;/button&#62;&#60;button id=&#34;doors&#34;&#62;doors&#60;/button&#62;&#60;button id=&#34;ledge&#34;&#62;ledge&#60;/button&#62;&#60;button id=&#34;books&#34;&#62;books&#60;/button&#62;&#60;button id=&#34;plant&#34;&#62;plant&#60;/button&#62;&#60;/div&#62;&#60;style&#62;#top,#shop{position:absolute;left:0;right:0;display:flex;flex-wrap:wrap;gap:5px;padding:8px;pointer-events:none}#top{top:0}#shop{bottom:26px;justify-content:center}#price{flex:1;color:#1e2530;font:700 26px sans-serif;white-space:nowrap}#bar button,#link{min-height:36px;padding:0 11px;border:0;border-radius:8px;background:#fffe;color:#1e2530;font:14px sans-serif;box-shadow:0 1px 3px #0004;cursor:pointer;pointer-events:auto;text-transform:capitalize}#link{flex:100%;text-transform:none;cursor:text}#link:placeholder-shown{display:none}#shop hr{flex:100%;margin:0;border:0}#bar #oak{border-left:14px solid #d4b083}#bar #walnut{border-left:14px solid #5b3d26}#bar #sage{border-left:14px solid #8ea190}&#60;/style&#62;</field></shadow></value><value name="ID"><shadow type="text"><field name="TEXT">bar</field></shadow></value><next>
<block type="variables_set"><field name="VAR">finish</field><value name="VALUE"><shadow type="text"><field name="TEXT">Oak</field></shadow></value><next>
<block type="variables_set"><field name="VAR">handle</field><value name="VALUE"><shadow type="text"><field name="TEXT">bar</field></shadow></value></block></next></block></next></block></next></block>
<block x="20" y="510" type="Prefab/restore"><value name="TEXT">
<block type="Prefab/linkedDesign"></block></value><statement name="THEN">
<block type="Prefab/recordStep"></block></statement></block>
<block x="20" y="640" type="Prefab/whenPlaced"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME"></field></block></value><statement name="DO">
<block type="variables_set"><field name="VAR">chosen</field><value name="VALUE">
<block type="Prefab/thisEntity"></block></value><next>
<block type="Prefab/recordStep"></block></next></block></statement></block>
<block x="20" y="790" type="Prefab/whenSpawned"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME"></field></block></value><statement name="DO">
<block type="controls_if"><value name="IF0">
<block type="Prefab/getParameter"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value><value name="KEY">
<block type="Prefab/parameter"><field name="NAME">finish</field></block></value></block></value><statement name="DO0">
<block type="Prefab/setParameter"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value><value name="KEY">
<block type="Prefab/parameter"><field name="NAME">finish</field></block></value><value name="VALUE">
<block type="variables_get"><field name="VAR">finish</field></block></value></block></statement><next>
<block type="controls_if"><value name="IF0">
<block type="Prefab/getParameter"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value><value name="KEY">
<block type="Prefab/parameter"><field name="NAME">handle</field></block></value></block></value><statement name="DO0">
<block type="Prefab/setParameter"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value><value name="KEY">
<block type="Prefab/parameter"><field name="NAME">handle</field></block></value><value name="VALUE">
<block type="variables_get"><field name="VAR">handle</field></block></value></block></statement></block></next></block></statement></block>
<block x="20" y="1040" type="setInterval"><value name="VALUE"><shadow type="math_number"><field name="NUM">0.2</field></shadow></value><statement name="DO">
<block type="setHTMLElemAttribute" inline="false"><field name="ATTRIBUTE">innerHTML</field><value name="VALUE">
<block type="text_join"><mutation items="2"></mutation><value name="ADD0"><shadow type="text"><field name="TEXT">€ </field></shadow></value><value name="ADD1">
<block type="Prefab/billOfMaterials"><field name="AS">total</field><value name="TRAIT">
<block type="Prefab/trait"><field name="NAME">product</field></block></value><value name="BY"><shadow type="text"><field name="TEXT">finish, handle</field></shadow></value><value name="SUM">
<block type="Prefab/parameter"><field name="NAME">price</field></block></value></block></value></block></value><value name="ID"><shadow type="text"><field name="TEXT">price</field></shadow></value></block></statement></block>
<block x="20" y="1300" type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">undo</field></shadow></value><statement name="DO">
<block type="Prefab/undo"><field name="WHICH">undo</field></block></statement><next>
<block type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">redo</field></shadow></value><statement name="DO">
<block type="Prefab/undo"><field name="WHICH">redo</field></block></statement></block></next></block>
<block x="20" y="1550" type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">share</field></shadow></value><statement name="DO">
<block type="setHTMLElemAttribute"><field name="ATTRIBUTE">value</field><value name="VALUE">
<block type="Prefab/link"></block></value><value name="ID"><shadow type="text"><field name="TEXT">link</field></shadow></value></block></statement><next>
<block type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">csv</field></shadow></value><statement name="DO">
<block type="downloadFile"><value name="CONTENTS">
<block type="Prefab/billOfMaterials"><field name="AS">csv</field><value name="TRAIT">
<block type="Prefab/trait"><field name="NAME">product</field></block></value><value name="BY"><shadow type="text"><field name="TEXT">finish, handle</field></shadow></value><value name="SUM">
<block type="Prefab/parameter"><field name="NAME">price</field></block></value></block></value><value name="FILENAME"><shadow type="text"><field name="TEXT">shelving.csv</field></shadow></value></block></statement></block></next></block>
<block x="20" y="1890" type="Prefab/whenClicked"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME"></field></block></value><statement name="DO">
<block type="variables_set"><field name="VAR">chosen</field><value name="VALUE">
<block type="Prefab/thisEntity"></block></value></block></statement><next>
<block type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">remove</field></shadow></value><statement name="DO">
<block type="Prefab/release"><value name="OBJECT">
<block type="variables_get"><field name="VAR">chosen</field></block></value><next>
<block type="Prefab/recordStep"></block></next></block></statement></block></next></block>
<block x="20" y="2180" type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">oak</field></shadow></value><statement name="DO">
<block type="variables_set"><field name="VAR">finish</field><value name="VALUE"><shadow type="text"><field name="TEXT">Oak</field></shadow></value><next>
<block type="Prefab/forEach"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME"></field></block></value><value name="TRAIT">
<block type="Prefab/trait"><field name="NAME">product</field></block></value><statement name="DO">
<block type="controls_if"><value name="IF0">
<block type="Prefab/getParameter"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value><value name="KEY">
<block type="Prefab/parameter"><field name="NAME">finish</field></block></value></block></value><statement name="DO0">
<block type="Prefab/setParameter"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value><value name="KEY">
<block type="Prefab/parameter"><field name="NAME">finish</field></block></value><value name="VALUE">
<block type="variables_get"><field name="VAR">finish</field></block></value></block></statement></block></statement><next>
<block type="Prefab/recordStep"></block></next></block></next></block></statement><next>
<block type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">walnut</field></shadow></value><statement name="DO">
<block type="variables_set"><field name="VAR">finish</field><value name="VALUE"><shadow type="text"><field name="TEXT">Walnut</field></shadow></value><next>
<block type="Prefab/forEach"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME"></field></block></value><value name="TRAIT">
<block type="Prefab/trait"><field name="NAME">product</field></block></value><statement name="DO">
<block type="controls_if"><value name="IF0">
<block type="Prefab/getParameter"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value><value name="KEY">
<block type="Prefab/parameter"><field name="NAME">finish</field></block></value></block></value><statement name="DO0">
<block type="Prefab/setParameter"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value><value name="KEY">
<block type="Prefab/parameter"><field name="NAME">finish</field></block></value><value name="VALUE">
<block type="variables_get"><field name="VAR">finish</field></block></value></block></statement></block></statement><next>
<block type="Prefab/recordStep"></block></next></block></next></block></statement><next>
<block type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">sage</field></shadow></value><statement name="DO">
<block type="variables_set"><field name="VAR">finish</field><value name="VALUE"><shadow type="text"><field name="TEXT">Sage</field></shadow></value><next>
<block type="Prefab/forEach"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME"></field></block></value><value name="TRAIT">
<block type="Prefab/trait"><field name="NAME">product</field></block></value><statement name="DO">
<block type="controls_if"><value name="IF0">
<block type="Prefab/getParameter"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value><value name="KEY">
<block type="Prefab/parameter"><field name="NAME">finish</field></block></value></block></value><statement name="DO0">
<block type="Prefab/setParameter"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value><value name="KEY">
<block type="Prefab/parameter"><field name="NAME">finish</field></block></value><value name="VALUE">
<block type="variables_get"><field name="VAR">finish</field></block></value></block></statement></block></statement><next>
<block type="Prefab/recordStep"></block></next></block></next></block></statement><next>
<block type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">bars</field></shadow></value><statement name="DO">
<block type="variables_set"><field name="VAR">handle</field><value name="VALUE"><shadow type="text"><field name="TEXT">bar</field></shadow></value><next>
<block type="Prefab/forEach"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME"></field></block></value><value name="TRAIT">
<block type="Prefab/trait"><field name="NAME">product</field></block></value><statement name="DO">
<block type="controls_if"><value name="IF0">
<block type="Prefab/getParameter"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value><value name="KEY">
<block type="Prefab/parameter"><field name="NAME">handle</field></block></value></block></value><statement name="DO0">
<block type="Prefab/setParameter"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value><value name="KEY">
<block type="Prefab/parameter"><field name="NAME">handle</field></block></value><value name="VALUE">
<block type="variables_get"><field name="VAR">handle</field></block></value></block></statement></block></statement><next>
<block type="Prefab/recordStep"></block></next></block></next></block></statement><next>
<block type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">knob</field></shadow></value><statement name="DO">
<block type="variables_set"><field name="VAR">handle</field><value name="VALUE"><shadow type="text"><field name="TEXT">knob</field></shadow></value><next>
<block type="Prefab/forEach"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME"></field></block></value><value name="TRAIT">
<block type="Prefab/trait"><field name="NAME">product</field></block></value><statement name="DO">
<block type="controls_if"><value name="IF0">
<block type="Prefab/getParameter"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value><value name="KEY">
<block type="Prefab/parameter"><field name="NAME">handle</field></block></value></block></value><statement name="DO0">
<block type="Prefab/setParameter"><value name="OBJECT">
<block type="Prefab/thisEntity"></block></value><value name="KEY">
<block type="Prefab/parameter"><field name="NAME">handle</field></block></value><value name="VALUE">
<block type="variables_get"><field name="VAR">handle</field></block></value></block></statement></block></statement><next>
<block type="Prefab/recordStep"></block></next></block></next></block></statement></block></next></block></next></block></next></block></next></block>
<block x="20" y="3680" type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">tall</field></shadow></value><statement name="DO">
<block type="Prefab/startPlacing"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">tall</field></block></value><value name="GRID"><shadow type="math_number"><field name="NUM">0.05</field></shadow></value></block></statement><next>
<block type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">low</field></shadow></value><statement name="DO">
<block type="Prefab/startPlacing"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">low</field></block></value><value name="GRID"><shadow type="math_number"><field name="NUM">0.05</field></shadow></value></block></statement><next>
<block type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">board</field></shadow></value><statement name="DO">
<block type="Prefab/startPlacing"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">board</field></block></value><value name="GRID"><shadow type="math_number"><field name="NUM">0.05</field></shadow></value></block></statement><next>
<block type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">drawers</field></shadow></value><statement name="DO">
<block type="Prefab/startPlacing"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">drawers</field></block></value><value name="GRID"><shadow type="math_number"><field name="NUM">0.05</field></shadow></value></block></statement><next>
<block type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">doors</field></shadow></value><statement name="DO">
<block type="Prefab/startPlacing"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">doors</field></block></value><value name="GRID"><shadow type="math_number"><field name="NUM">0.05</field></shadow></value></block></statement><next>
<block type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">ledge</field></shadow></value><statement name="DO">
<block type="Prefab/startPlacing"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">ledge</field></block></value><value name="GRID"><shadow type="math_number"><field name="NUM">0.05</field></shadow></value></block></statement><next>
<block type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">books</field></shadow></value><statement name="DO">
<block type="Prefab/startPlacing"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">books</field></block></value><value name="GRID"><shadow type="math_number"><field name="NUM">0.05</field></shadow></value></block></statement><next>
<block type="eventHTMLElem"><field name="EVENT">click</field><value name="ID"><shadow type="text"><field name="TEXT">plant</field></shadow></value><statement name="DO">
<block type="Prefab/startPlacing"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">plant</field></block></value><value name="GRID"><shadow type="math_number"><field name="NUM">0.05</field></shadow></value></block></statement></block></next></block></next></block></next></block></next></block></next></block></next></block></next></block>
<block x="20" y="5780" type="controls_if"><value name="IF0">
<block type="text_isEmpty"><value name="VALUE">
<block type="Prefab/linkedDesign"></block></value></block></value><statement name="DO0">
<block type="Prefab/loadArchetypes"><value name="ARCHETYPE">
<block type="lists_create_with" inline="false"><mutation items="7"></mutation><value name="ADD0"><shadow type="text"><field name="TEXT">tall</field></shadow></value><value name="ADD1"><shadow type="text"><field name="TEXT">low</field></shadow></value><value name="ADD2"><shadow type="text"><field name="TEXT">board</field></shadow></value><value name="ADD3"><shadow type="text"><field name="TEXT">drawers</field></shadow></value><value name="ADD4"><shadow type="text"><field name="TEXT">doors</field></shadow></value><value name="ADD5"><shadow type="text"><field name="TEXT">books</field></shadow></value><value name="ADD6"><shadow type="text"><field name="TEXT">plant</field></shadow></value></block></value><statement name="THEN">
<block type="variables_set"><field name="VAR">unit</field><value name="VALUE">
<block type="Prefab/spawn"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">tall</field></block></value><value name="AT">
<block type="createVector"><value name="X"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="Y"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="Z"><shadow type="math_number"><field name="NUM">0</field></shadow></value></block></value></block></value><next>
<block type="Prefab/connectSocket"><value name="OBJECT">
<block type="Prefab/spawn"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">drawers</field></block></value><value name="AT">
<block type="createVector"><value name="X"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="Y"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="Z"><shadow type="math_number"><field name="NUM">0</field></shadow></value></block></value></block></value><value name="SOCKET">
<block type="variables_get"><field name="VAR">unit</field></block></value><next>
<block type="Prefab/connectSocket"><value name="OBJECT">
<block type="Prefab/spawn"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">doors</field></block></value><value name="AT">
<block type="createVector"><value name="X"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="Y"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="Z"><shadow type="math_number"><field name="NUM">0</field></shadow></value></block></value></block></value><value name="SOCKET">
<block type="variables_get"><field name="VAR">unit</field></block></value><next>
<block type="variables_set"><field name="VAR">shelf</field><value name="VALUE">
<block type="Prefab/spawn"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">board</field></block></value><value name="AT">
<block type="createVector"><value name="X"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="Y"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="Z"><shadow type="math_number"><field name="NUM">0</field></shadow></value></block></value></block></value><next>
<block type="Prefab/connectSocket"><value name="OBJECT">
<block type="variables_get"><field name="VAR">shelf</field></block></value><value name="SOCKET">
<block type="variables_get"><field name="VAR">unit</field></block></value><next>
<block type="Prefab/connectSocket"><value name="OBJECT">
<block type="Prefab/spawn"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">books</field></block></value><value name="AT">
<block type="createVector"><value name="X"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="Y"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="Z"><shadow type="math_number"><field name="NUM">0</field></shadow></value></block></value></block></value><value name="SOCKET">
<block type="variables_get"><field name="VAR">shelf</field></block></value><next>
<block type="Prefab/connectSocket"><value name="OBJECT">
<block type="Prefab/spawn"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">plant</field></block></value><value name="AT">
<block type="createVector"><value name="X"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="Y"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="Z"><shadow type="math_number"><field name="NUM">0</field></shadow></value></block></value></block></value><value name="SOCKET">
<block type="variables_get"><field name="VAR">shelf</field></block></value><next>
<block type="variables_set"><field name="VAR">shelf</field><value name="VALUE">
<block type="Prefab/spawn"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">board</field></block></value><value name="AT">
<block type="createVector"><value name="X"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="Y"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="Z"><shadow type="math_number"><field name="NUM">0</field></shadow></value></block></value></block></value><next>
<block type="Prefab/connectSocket"><value name="OBJECT">
<block type="variables_get"><field name="VAR">shelf</field></block></value><value name="SOCKET">
<block type="variables_get"><field name="VAR">unit</field></block></value><next>
<block type="Prefab/connectSocket"><value name="OBJECT">
<block type="Prefab/spawn"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">books</field></block></value><value name="AT">
<block type="createVector"><value name="X"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="Y"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="Z"><shadow type="math_number"><field name="NUM">0</field></shadow></value></block></value></block></value><value name="SOCKET">
<block type="variables_get"><field name="VAR">shelf</field></block></value><next>
<block type="variables_set"><field name="VAR">side</field><value name="VALUE">
<block type="Prefab/spawn"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">low</field></block></value><value name="AT">
<block type="createVector"><value name="X"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="Y"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="Z"><shadow type="math_number"><field name="NUM">0</field></shadow></value></block></value></block></value><next>
<block type="Prefab/connectSocket"><value name="OBJECT">
<block type="variables_get"><field name="VAR">side</field></block></value><value name="SOCKET">
<block type="variables_get"><field name="VAR">unit</field></block></value><next>
<block type="Prefab/connectSocket"><value name="OBJECT">
<block type="Prefab/spawn"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">doors</field></block></value><value name="AT">
<block type="createVector"><value name="X"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="Y"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="Z"><shadow type="math_number"><field name="NUM">0</field></shadow></value></block></value></block></value><value name="SOCKET">
<block type="variables_get"><field name="VAR">side</field></block></value><next>
<block type="Prefab/connectSocket"><value name="OBJECT">
<block type="Prefab/spawn"><value name="ARCHETYPE">
<block type="Prefab/archetype"><field name="NAME">plant</field></block></value><value name="AT">
<block type="createVector"><value name="X"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="Y"><shadow type="math_number"><field name="NUM">0</field></shadow></value><value name="Z"><shadow type="math_number"><field name="NUM">0</field></shadow></value></block></value></block></value><value name="SOCKET">
<block type="variables_get"><field name="VAR">side</field></block></value><next>
<block type="Prefab/recordStep"></block></next></block></next></block></next></block></next></block></next></block></next></block></next></block></next></block></next></block></next></block></next></block></next></block></next></block></next></block></statement></block></statement></block></tab></xml>
