/** A node of a directed graph. A successor is undefined where control leaves the graph. */
export interface GraphNode<Node> {
  readonly successors: readonly (Node | undefined)[];
}

/** What structured control flow needs to know about a graph with one entry. */
export class FlowGraph<Node extends GraphNode<Node>> {
  /** In reverse postorder: every edge that does not close a loop points forward. */
  private readonly order: Node[] = [];
  private readonly position = new Map<Node, number>();
  private readonly forwardSources = new Map<Node, Node[]>();
  private readonly dominator = new Map<Node, Node>();
  private readonly dominatedJoins = new Map<Node, Node[]>();
  private readonly latches = new Map<Node, Node[]>();

  constructor(entry: Node) {
    this.visit(entry, new Set());
    this.order.reverse();
    for (const [index, node] of this.order.entries()) this.position.set(node, index);
    for (const node of this.order) this.analyse(node);
  }

  pointsForward(from: Node, to: Node): boolean {
    return this.positionOf(from) < this.positionOf(to);
  }

  /** Whether the edge closes a loop. A backward edge that does not would enter a loop from the side. */
  closesLoop(from: Node, to: Node): boolean {
    return this.latches.get(to)?.includes(from) ?? false;
  }

  isLoopHeader(node: Node): boolean {
    return this.latches.has(node);
  }

  isJoin(node: Node): boolean {
    return this.sourcesOf(node).length > 1;
  }

  /** The joins that `node` immediately dominates, earliest first. */
  joinsUnder(node: Node): readonly Node[] {
    return this.dominatedJoins.get(node) ?? [];
  }

  /** The nodes of the smallest loop through `header`, in order. */
  smallestLoop(header: Node): Node[] {
    const loops = (this.latches.get(header) ?? []).map((latch) => {
      const body = new Set([header, latch]);
      for (const node of body) {
        if (node !== header) for (const source of this.sourcesOf(node)) body.add(source);
      }
      return [...body].sort((a, b) => this.positionOf(a) - this.positionOf(b));
    });
    return loops.reduce((smallest, loop) => (loop.length < smallest.length ? loop : smallest));
  }

  private visit(node: Node, seen: Set<Node>): void {
    seen.add(node);
    for (const successor of node.successors) {
      if (successor && !seen.has(successor)) this.visit(successor, seen);
    }
    this.order.push(node);
  }

  /** Nodes come here in order, so all forward edges into `node` are known by now. */
  private analyse(node: Node): void {
    const sources = this.sourcesOf(node);
    if (sources.length > 0) {
      const dominator = sources.reduce((a, b) => this.commonDominator(a, b));
      this.dominator.set(node, dominator);
      if (this.isJoin(node)) append(this.dominatedJoins, dominator, node);
    }
    for (const successor of node.successors) {
      if (!successor) continue;
      if (this.pointsForward(node, successor)) append(this.forwardSources, successor, node);
      else if (this.commonDominator(node, successor) === successor) append(this.latches, successor, node);
    }
  }

  private commonDominator(first: Node, second: Node): Node {
    let [a, b] = [first, second];
    while (a !== b) {
      if (this.pointsForward(a, b)) b = this.dominator.get(b) ?? a;
      else a = this.dominator.get(a) ?? b;
    }
    return a;
  }

  private sourcesOf(node: Node): readonly Node[] {
    return this.forwardSources.get(node) ?? [];
  }

  private positionOf(node: Node): number {
    return this.position.get(node) ?? -1;
  }
}

function append<Node>(lists: Map<Node, Node[]>, key: Node, node: Node): void {
  const list = lists.get(key);
  if (list) list.push(node);
  else lists.set(key, [node]);
}
