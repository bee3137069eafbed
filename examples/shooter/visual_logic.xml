<xml xmlns="http://www.w3.org/1999/xhtml">
 <tab name="init" type="InitTab" active="false">
 </tab>
 <tab name="main" type="MainTab" active="true">
  <block x="20" y="20" type="Prefab/prewarm">
   <value name="ARCHETYPE">
    <block type="Prefab/archetype">
     <field name="NAME">bullet</field>
    </block>
   </value>
   <value name="COUNT">
    <shadow type="math_number">
     <field name="NUM">10</field>
    </shadow>
   </value>
   <next>
    <block type="Prefab/setPoolLimits">
     <field name="WHEN_FULL">refuse</field>
     <value name="ARCHETYPE">
      <block type="Prefab/archetype">
       <field name="NAME">enemy</field>
      </block>
     </value>
     <value name="MAX">
      <shadow type="math_number">
       <field name="NUM">12</field>
      </shadow>
     </value>
     <next>
      <block type="setInterval">
       <value name="VALUE">
        <shadow type="math_number">
         <field name="NUM">2</field>
        </shadow>
       </value>
       <statement name="DO">
        <block type="Prefab/spawnStatement">
         <value name="ARCHETYPE">
          <block type="Prefab/archetype">
           <field name="NAME">enemy</field>
          </block>
         </value>
         <value name="AT">
          <block type="createVector">
           <value name="X">
            <block type="math_random_int">
             <value name="FROM">
              <shadow type="math_number">
               <field name="NUM">-6</field>
              </shadow>
             </value>
             <value name="TO">
              <shadow type="math_number">
               <field name="NUM">6</field>
              </shadow>
             </value>
            </block>
           </value>
           <value name="Y">
            <shadow type="math_number">
             <field name="NUM">11</field>
            </shadow>
           </value>
           <value name="Z">
            <shadow type="math_number">
             <field name="NUM">0</field>
            </shadow>
           </value>
          </block>
         </value>
        </block>
       </statement>
       <next>
        <block type="Prefab/whenClicked">
         <value name="ARCHETYPE">
          <block type="Prefab/archetype">
           <field name="NAME">enemy</field>
          </block>
         </value>
         <statement name="DO">
          <block type="setObjTransform">
           <field name="MODE">position</field>
           <field name="OFFSET">FALSE</field>
           <value name="TARGETOBJ">
            <block type="objectList">
             <field name="FIELDNAME">Turret</field>
            </block>
           </value>
           <value name="X">
            <block type="getObjTransform">
             <field name="MODE">position</field>
             <field name="COORD">x</field>
             <value name="TARGETOBJ">
              <block type="Prefab/thisEntity">
              </block>
             </value>
            </block>
           </value>
           <next>
            <block type="Prefab/spawnStatement">
             <value name="ARCHETYPE">
              <block type="Prefab/archetype">
               <field name="NAME">bullet</field>
              </block>
             </value>
             <value name="AT">
              <block type="objectList">
               <field name="FIELDNAME">Turret</field>
              </block>
             </value>
            </block>
           </next>
          </block>
         </statement>
         <next>
          <block type="Prefab/everyFrame">
           <value name="ARCHETYPE">
            <block type="Prefab/archetype">
             <field name="NAME">enemy</field>
            </block>
           </value>
           <value name="TRAIT">
            <block type="Prefab/trait">
             <field name="NAME"></field>
            </block>
           </value>
           <statement name="DO">
            <block type="setObjTransform">
             <field name="MODE">position</field>
             <field name="OFFSET">TRUE</field>
             <value name="TARGETOBJ">
              <block type="Prefab/thisEntity">
              </block>
             </value>
             <value name="Y">
              <block type="math_arithmetic">
               <field name="OP">MULTIPLY</field>
               <value name="A">
                <block type="Prefab/getParameter">
                 <value name="KEY">
                  <shadow type="text">
                   <field name="TEXT">speed</field>
                  </shadow>
                 </value>
                 <value name="OBJECT">
                  <block type="Prefab/thisEntity">
                  </block>
                 </value>
                </block>
               </value>
               <value name="B">
                <block type="math_arithmetic">
                 <field name="OP">MULTIPLY</field>
                 <value name="A">
                  <block type="elapsed">
                  </block>
                 </value>
                 <value name="B">
                  <shadow type="math_number">
                   <field name="NUM">-1</field>
                  </shadow>
                 </value>
                </block>
               </value>
              </block>
             </value>
             <next>
              <block type="controls_if">
               <value name="IF0">
                <block type="logic_compare">
                 <field name="OP">LT</field>
                 <value name="A">
                  <block type="getObjTransform">
                   <field name="MODE">position</field>
                   <field name="COORD">y</field>
                   <value name="TARGETOBJ">
                    <block type="Prefab/thisEntity">
                    </block>
                   </value>
                  </block>
                 </value>
                 <value name="B">
                  <shadow type="math_number">
                   <field name="NUM">-6</field>
                  </shadow>
                 </value>
                </block>
               </value>
               <statement name="DO0">
                <block type="Prefab/release">
                 <value name="OBJECT">
                  <block type="Prefab/thisEntity">
                  </block>
                 </value>
                </block>
               </statement>
              </block>
             </next>
            </block>
           </statement>
           <next>
            <block type="Prefab/everyFrame">
             <value name="ARCHETYPE">
              <block type="Prefab/archetype">
               <field name="NAME">bullet</field>
              </block>
             </value>
             <value name="TRAIT">
              <block type="Prefab/trait">
               <field name="NAME"></field>
              </block>
             </value>
             <statement name="DO">
              <block type="variables_set">
               <field name="VAR">step</field>
               <value name="VALUE">
                <block type="math_arithmetic">
                 <field name="OP">MULTIPLY</field>
                 <value name="A">
                  <block type="Prefab/getParameter">
                   <value name="KEY">
                    <shadow type="text">
                     <field name="TEXT">speed</field>
                    </shadow>
                   </value>
                   <value name="OBJECT">
                    <block type="Prefab/thisEntity">
                    </block>
                   </value>
                  </block>
                 </value>
                 <value name="B">
                  <block type="elapsed">
                  </block>
                 </value>
                </block>
               </value>
               <next>
                <block type="setObjTransform">
                 <field name="MODE">position</field>
                 <field name="OFFSET">TRUE</field>
                 <value name="TARGETOBJ">
                  <block type="Prefab/thisEntity">
                  </block>
                 </value>
                 <value name="Y">
                  <block type="variables_get">
                   <field name="VAR">step</field>
                  </block>
                 </value>
                 <next>
                  <block type="variables_set">
                   <field name="VAR">hit</field>
                   <value name="VALUE">
                    <block type="Prefab/nearest">
                     <value name="TRAIT">
                      <block type="Prefab/trait">
                       <field name="NAME">enemy</field>
                      </block>
                     </value>
                     <value name="TO">
                      <block type="Prefab/thisEntity">
                      </block>
                     </value>
                     <value name="WITHIN">
                      <block type="math_arithmetic">
                       <field name="OP">ADD</field>
                       <value name="A">
                        <shadow type="math_number">
                         <field name="NUM">0.9</field>
                        </shadow>
                       </value>
                       <value name="B">
                        <block type="math_arithmetic">
                         <field name="OP">DIVIDE</field>
                         <value name="A">
                          <block type="variables_get">
                           <field name="VAR">step</field>
                          </block>
                         </value>
                         <value name="B">
                          <shadow type="math_number">
                           <field name="NUM">2</field>
                          </shadow>
                         </value>
                        </block>
                       </value>
                      </block>
                     </value>
                    </block>
                   </value>
                   <next>
                    <block type="controls_if">
                     <value name="IF0">
                      <block type="logic_compare">
                       <field name="OP">NEQ</field>
                       <value name="A">
                        <block type="variables_get">
                         <field name="VAR">hit</field>
                        </block>
                       </value>
                       <value name="B">
                        <shadow type="text">
                         <field name="TEXT"></field>
                        </shadow>
                       </value>
                      </block>
                     </value>
                     <statement name="DO0">
                      <block type="Prefab/release">
                       <value name="OBJECT">
                        <block type="variables_get">
                         <field name="VAR">hit</field>
                        </block>
                       </value>
                       <next>
                        <block type="Prefab/release">
                         <value name="OBJECT">
                          <block type="Prefab/thisEntity">
                          </block>
                         </value>
                         <next>
                          <block type="variables_set">
                           <field name="VAR">score</field>
                           <value name="VALUE">
                            <block type="math_arithmetic">
                             <field name="OP">ADD</field>
                             <value name="A">
                              <block type="variables_get">
                               <field name="VAR">score</field>
                              </block>
                             </value>
                             <value name="B">
                              <shadow type="math_number">
                               <field name="NUM">1</field>
                              </shadow>
                             </value>
                            </block>
                           </value>
                           <next>
                            <block type="setHTMLElemAttribute">
                             <field name="ATTRIBUTE">innerHTML</field>
                             <value name="VALUE">
                              <block type="text_join">
                               <mutation items="2"></mutation>
                               <value name="ADD0">
                                <shadow type="text">
                                 <field name="TEXT">Score </field>
                                </shadow>
                               </value>
                               <value name="ADD1">
                                <block type="variables_get">
                                 <field name="VAR">score</field>
                                </block>
                               </value>
                              </block>
                             </value>
                             <value name="ID">
                              <shadow type="text">
                               <field name="TEXT">score</field>
                              </shadow>
                             </value>
                            </block>
                           </next>
                          </block>
                         </next>
                        </block>
                       </next>
                      </block>
                     </statement>
                    </block>
                   </next>
                  </block>
                 </next>
                </block>
               </next>
              </block>
             </statement>
             <next>
              <block type="variables_set">
               <field name="VAR">score</field>
               <value name="VALUE">
                <shadow type="math_number">
                 <field name="NUM">0</field>
                </shadow>
               </value>
               <next>
                <block type="addHTMLElement">
                 <field name="ELEMENT">div</field>
                 <field name="MODE">TO</field>
                 <value name="ID">
                  <shadow type="text">
                   <field name="TEXT">score</field>
                  </shadow>
                 </value>
                 <value name="TARGET_ID">
                  <shadow type="text">
                   <field name="TEXT">v3d-container</field>
                  </shadow>
                 </value>
                 <next>
                  <block type="setHTMLElemAttribute">
                   <field name="ATTRIBUTE">style</field>
                   <value name="VALUE">
                    <shadow type="text">
                     <field name="TEXT">position:absolute;top:12px;left:16px;color:white;font:700 26px sans-serif</field>
                    </shadow>
                   </value>
                   <value name="ID">
                    <shadow type="text">
                     <field name="TEXT">score</field>
                    </shadow>
                   </value>
                   <next>
                    <block type="setHTMLElemAttribute">
                     <field name="ATTRIBUTE">innerHTML</field>
                     <value name="VALUE">
                      <shadow type="text">
                       <field name="TEXT">Score 0</field>
                      </shadow>
                     </value>
                     <value name="ID">
                      <shadow type="text">
                       <field name="TEXT">score</field>
                      </shadow>
                     </value>
                    </block>
                   </next>
                  </block>
                 </next>
                </block>
               </next>
              </block>
             </next>
            </block>
           </next>
          </block>
         </next>
        </block>
       </next>
      </block>
     </next>
    </block>
   </next>
  </block>
 </tab>
</xml>
