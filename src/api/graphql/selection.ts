import {
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  GraphQLIncludeDirective,
  GraphQLSkipDirective,
  getDirectiveValues,
  Kind,
  type SelectionNode,
  type SelectionSetNode,
} from 'graphql';

/** What decides which fields a valid document selects. */
export interface Scope {
  fragments: Record<string, FragmentDefinitionNode>;
  variableValues: Record<string, unknown>;
}

/** One key of a reply. */
export interface Selected {
  key: string;
  name: string;
  node: FieldNode;
  children: Selected[];
}

export function fragmentsOf(document: DocumentNode): Scope['fragments'] {
  const fragments: Scope['fragments'] = Object.create(null);
  for (const definition of document.definitions) {
    if (definition.kind === Kind.FRAGMENT_DEFINITION) fragments[definition.name.value] = definition;
  }
  return fragments;
}

/** The fields under these nodes as a tree: fragments spread, repeats merged, and `@skip` and `@include` obeyed. */
export function selectedUnder(parents: readonly { selectionSet?: SelectionSetNode }[], scope: Scope): Selected[] {
  const nodesByKey = new Map<string, FieldNode[]>();
  const collect = (selectionSet?: SelectionSetNode): void => {
    for (const node of selectionSet?.selections ?? []) {
      if (isSkipped(node, scope)) continue;
      if (node.kind === Kind.FRAGMENT_SPREAD) collect(scope.fragments[node.name.value].selectionSet);
      else if (node.kind === Kind.INLINE_FRAGMENT) collect(node.selectionSet);
      else nodesByKey.set(keyOf(node), [...(nodesByKey.get(keyOf(node)) ?? []), node]);
    }
  };
  for (const { selectionSet } of parents) collect(selectionSet);
  return Array.from(nodesByKey, ([key, nodes]) => ({
    key,
    name: nodes[0].name.value,
    node: nodes[0],
    children: selectedUnder(nodes, scope),
  }));
}

export function keyOf(node: FieldNode): string {
  return (node.alias ?? node.name).value;
}

function isSkipped(node: SelectionNode, { variableValues }: Scope): boolean {
  return (
    getDirectiveValues(GraphQLSkipDirective, node, variableValues)?.if === true ||
    getDirectiveValues(GraphQLIncludeDirective, node, variableValues)?.if === false
  );
}

/** How many values a selection takes from `value`; what two aliases select counts twice. It stops once past `most`. */
export function countValues(value: unknown, selection: Selected[], most: number): number {
  if (typeof value !== 'object' || value === null) return 1;
  const isList = Array.isArray(value);
  let count = 1;
  for (let k = 0; k < (isList ? value.length : selection.length) && count <= most; k++) {
    count += isList
      ? countValues(value[k], selection, most - count)
      : countValues((value as Record<string, unknown>)[selection[k].name], selection[k].children, most - count);
  }
  return count;
}
