{# The structure of the files of report/sdmx.py. #}
{% macro maintained(id) %}id="{{ id }}" agencyID="{{ agency }}" version="{{ version }}"{% endmacro %}
{% macro named(names) %}{% for code, name in names.items() %}<com:Name xml:lang="{{ code }}">{{ name }}</com:Name>{% endfor %}{% endmacro %}
{% macro concept(id) -%}
<str:ConceptIdentity><Ref id="{{ id }}" maintainableParentID="CONCEPTS" maintainableParentVersion="{{ version }}" agencyID="{{ agency }}" package="conceptscheme" class="Concept"/></str:ConceptIdentity>
{%- endmacro %}
{% macro component(id, type=none) -%}
{{ concept(id) }}<str:LocalRepresentation>
{%- if type %}<str:TextFormat textType="{{ type }}"/>
{%- else %}<str:Enumeration><Ref {{ maintained("CL_" ~ id) }} package="codelist" class="Codelist"/></str:Enumeration>
{%- endif %}</str:LocalRepresentation>
{%- endmacro %}
<?xml version="1.0" encoding="UTF-8"?>
<mes:Structure xmlns:mes="http://www.sdmx.org/resources/sdmxml/schemas/v2_1/message" xmlns:str="http://www.sdmx.org/resources/sdmxml/schemas/v2_1/structure" xmlns:com="http://www.sdmx.org/resources/sdmxml/schemas/v2_1/common">
<mes:Header>
  <mes:ID>{{ agency }}_V{{ manifest.version }}</mes:ID>
  <mes:Test>false</mes:Test>
  <mes:Prepared>{{ manifest.created_at }}</mes:Prepared>
  <mes:Sender id="{{ agency }}"/>
</mes:Header>
<mes:Structures>
<str:Dataflows>
{% for flow in flows %}
  <str:Dataflow {{ maintained(flow.id) }}>
    {{ named(flow.names) }}
    <com:Description xml:lang="en">{{ flow.description }}</com:Description>
    <str:Structure><Ref {{ maintained("DSD_" ~ flow.id) }} package="datastructure" class="DataStructure"/></str:Structure>
  </str:Dataflow>
{% endfor %}
</str:Dataflows>
<str:Codelists>
{% for id, codes in codelists.items() if id in concepts %}
  <str:Codelist {{ maintained("CL_" ~ id) }}>
    {{ named(concepts[id]) }}
    {% for code, names in codes.items() %}
    <str:Code id="{{ code }}">{{ named(names) }}</str:Code>
    {% endfor %}
  </str:Codelist>
{% endfor %}
</str:Codelists>
<str:Concepts>
  <str:ConceptScheme {{ maintained("CONCEPTS") }}>
    <com:Name xml:lang="en">Karnama's concepts</com:Name>
    {% for id, names in concepts.items() %}
    <str:Concept id="{{ id }}">{{ named(names) }}</str:Concept>
    {% endfor %}
  </str:ConceptScheme>
</str:Concepts>
<str:DataStructures>
{% for flow in flows %}
  <str:DataStructure {{ maintained("DSD_" ~ flow.id) }}>
    {{ named(flow.names) }}
    <str:DataStructureComponents>
      <str:DimensionList id="DimensionDescriptor">
        {% for id in flow.dimensions %}
        <str:Dimension id="{{ id }}" position="{{ loop.index }}">{{ component(id) }}</str:Dimension>
        {% endfor %}
        <str:TimeDimension id="TIME_PERIOD" position="{{ flow.dimensions | length + 1 }}">{{ component("TIME_PERIOD", "ObservationalTimePeriod") }}</str:TimeDimension>
      </str:DimensionList>
      <str:AttributeList id="AttributeDescriptor">
        {% for id, type in attributes.items() %}
        <str:Attribute id="{{ id }}" assignmentStatus="{{ 'Conditional' if type else 'Mandatory' }}">{{ component(id, type) }}<str:AttributeRelationship><str:PrimaryMeasure><Ref id="OBS_VALUE"/></str:PrimaryMeasure></str:AttributeRelationship></str:Attribute>
        {% endfor %}
      </str:AttributeList>
      <str:MeasureList id="MeasureDescriptor">
        <str:PrimaryMeasure id="OBS_VALUE">{{ component("OBS_VALUE", "Double") }}</str:PrimaryMeasure>
      </str:MeasureList>
    </str:DataStructureComponents>
  </str:DataStructure>
{% endfor %}
</str:DataStructures>
</mes:Structures>
</mes:Structure>
