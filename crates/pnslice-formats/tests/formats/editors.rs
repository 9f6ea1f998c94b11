//! The XML of GreatSPN, PNEditor and Petriflow.

use crate::expect::{reads_as, refused};

pub const PNPRO: &str = r#"<project name="x" version="121">
  <gspn name="g">
    <nodes>
      <constant consttype="INTEGER" name="K" value="N + 1" x="1" y="1"/>
      <template last-binding="2" name="N" type="INTEGER" x="1" y="2"/>
      <place marking="2 * K" name="p" x="1" y="3"/>
      <place name="q" x="5" y="3"/>
      <place name="lock" x="5" y="6"/>
      <transition delay="0.5" name="t" type="EXP" x="3" y="3"/>
    </nodes>
    <edges>
      <arc head="t" kind="INPUT" mult="N" tail="p"/>
      <arc head="q" kind="OUTPUT" tail="t"><point x="4" y="4"/></arc>
      <arc head="t" kind="INHIBITOR" tail="lock"/>
    </edges>
  </gspn>
</project>"#;

pub const PNEDITOR: &str = "<document>
  <subnet><id>0</id>
    <place><id>1</id><x>0</x><y>0</y><label>start</label><tokens>2</tokens></place>
    <place><id>2</id><x>9</x><y>0</y><tokens>0</tokens></place>
    <subnet><id>3</id>
      <transition><id>4</id><x>5</x><y>0</y><label>go</label></transition>
      <referencePlace><id>5</id><connectedPlaceId>1</connectedPlaceId></referencePlace>
      <arc><multiplicity>2</multiplicity><sourceId>5</sourceId><destinationId>4</destinationId></arc>
    </subnet>
    <referenceArc><placeId>1</placeId><subnetId>3</subnetId></referenceArc>
  </subnet>
  <roles><role><id>0</id><name>clerk</name><transitionId>4</transitionId></role></roles>
</document>";

pub const PETRIFLOW: &str = "<document><id>flow</id>
  <transition><id>t</id><x>1</x><y>1</y><label>Go</label></transition>
  <place><id>p</id><x>0</x><y>1</y><tokens>1</tokens></place>
  <place><id>q</id><x>2</x><y>1</y><tokens>0</tokens></place>
  <place><id>r</id><x>3</x><y>1</y><tokens>0</tokens></place>
  <arc><id>a</id><type>read</type><sourceId>p</sourceId><destinationId>t</destinationId><multiplicity>1</multiplicity></arc>
  <arc><id>b</id><type>reset</type><sourceId>q</sourceId><destinationId>t</destinationId><multiplicity>1</multiplicity></arc>
  <arc><id>c</id><type>inhibitor</type><sourceId>r</sourceId><destinationId>t</destinationId><multiplicity>1</multiplicity></arc>
</document>";

#[test]
fn pnpro_works_out_constants_and_templates() {
    reads_as(PNPRO, "p=6; t: 2*p !lock -> q", "inhibitor time");
}

#[test]
fn pnpro_that_is_not_a_plain_net_is_refused_by_name() {
    refused(PNPRO.replace(r#"<place name="q""#, r#"<place domain="C" name="q""#), &["colour"]);
    refused(PNPRO.replace(r#"last-binding="2" "#, ""), &["N"]);
    refused(PNPRO.replace(r#"mult="N""#, r##"mult="#p""##), &["#p"]);
    refused(PNPRO.replace("N + 1", "K"), &["K"]);
}

#[test]
fn pneditor_s_subnets_are_flattened() {
    let net = reads_as(PNEDITOR, "1=2; 2=0; 4: 2*1 ->", "").net;
    assert_eq!(net.name(net.transition("4").unwrap()), Some("go"));
}

#[test]
fn petriflow_has_special_arcs_and_some_that_no_net_has() {
    reads_as(PETRIFLOW, "p=1; t: p ~q !r -> p", "inhibitor read reset");
    refused(PETRIFLOW.replace("<type>read", "<type>variable"), &["depend on data"]);
}
