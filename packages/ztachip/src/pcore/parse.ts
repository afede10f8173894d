import type { Findings } from '../findings.ts';
import { ExpressionParser } from './parse-expression.ts';
import type {
  BaseType,
  Declaration,
  Expression,
  FunctionDefinition,
  Statement,
  SyntaxTree,
} from './syntax.ts';
import { diagnose, errorAt, type Token, type Tokens } from './tokens.ts';

const TYPES = new Map<string, BaseType>([
  ...(['int16', 'vint16', 'int32', 'vint32', 'int', 'unsigned', 'void'] as const).map(
    (it) => [it, it] as const,
  ),
  ...['float2', 'float4', 'float16'].map((it) => [it, 'float'] as const),
]);
const GUIDE_TYPE = /^(v?int(?:16|32))_t$/;
const QUALIFIERS = new Set(['_share', '_global', '_kernel_']);
const FOREIGN_WORDS = new Set(
  'char const double double8 enum extern float float8 goto inline long short sizeof static struct template typedef union volatile'.split(
    ' ',
  ),
);

interface Specifiers {
  readonly type: BaseType;
  readonly qualifiers: ReadonlySet<string>;
}

export function parseProgram(tokens: Tokens, findings: Findings): SyntaxTree {
  return new Parser(tokens, findings).program();
}

class Parser {
  private readonly tokens: Tokens;
  private readonly findings: Findings;
  private readonly expressions: ExpressionParser;

  constructor(tokens: Tokens, findings: Findings) {
    this.tokens = tokens;
    this.findings = findings;
    this.expressions = new ExpressionParser(tokens);
  }

  program(): SyntaxTree {
    const { tokens } = this;
    const members: Declaration[] = [];
    const operators: FunctionDefinition[] = [];
    const plainFunctions = new Set<string>();
    while (tokens.peek().kind !== 'end') {
      if (tokens.accept(';') || this.classList()) continue;
      // A header that is shared with the tensor program declares its C functions.
      if (tokens.sees('extern')) {
        this.skipDeclaration();
        continue;
      }
      const specifiers = this.specifiers();
      const first = this.declarator(specifiers);
      if (!tokens.sees('(')) {
        members.push(...this.otherDeclarators(specifiers, first));
        continue;
      }
      if (specifiers.qualifiers.has('_kernel_')) {
        const definition = this.operatorRest(first);
        if (definition) operators.push(definition);
      } else {
        plainFunctions.add(first.at.text);
        this.skipDeclaration();
      }
    }
    return { members, operators, plainFunctions };
  }

  /** Passes a `;`, or a body in braces. */
  private skipDeclaration(): void {
    for (let depth = 0, text = ''; depth > 0 || (text !== ';' && text !== '}'); ) {
      if (this.tokens.peek().kind === 'end') throw this.tokens.unexpected(depth > 0 ? "'}'" : "';'");
      text = this.tokens.next().text;
      depth += Number(text === '{') - Number(text === '}');
    }
  }

  /** Classes need no declaration, so one is read and ignored. */
  private classList(): boolean {
    const { tokens } = this;
    if (/^_NT(1|2|4|8|16)_$/.test(tokens.peek().text)) {
      tokens.next();
    } else if (tokens.sees('class')) {
      this.findings.unportable.push(diagnose(tokens.peek(), "'class x;' is a syntax error; leave it out"));
    } else {
      return false;
    }
    tokens.expect('class');
    do tokens.name();
    while (tokens.accept(','));
    tokens.expect(';');
    return true;
  }

  private startsDeclaration(): boolean {
    const token = this.tokens.peek();
    const { text } = token;
    if (FOREIGN_WORDS.has(text)) throw errorAt(token, `the pcore language has no '${text}'`);
    return TYPES.has(text) || QUALIFIERS.has(text) || GUIDE_TYPE.test(text);
  }

  private specifiers(): Specifiers {
    const qualifiers = new Set<string>();
    let type: BaseType | undefined;
    while (this.startsDeclaration()) {
      const token = this.tokens.next();
      if (QUALIFIERS.has(token.text)) qualifiers.add(token.text);
      else if (!type) type = this.baseType(token);
      else if (type !== 'unsigned' || token.text !== 'int')
        throw errorAt(token, 'a declaration has one type');
    }
    if (!type) throw this.tokens.unexpected('a type (int16, vint16, int32, vint32 or int)');
    return { type, qualifiers };
  }

  private baseType(token: Token): BaseType | undefined {
    const meant = GUIDE_TYPE.exec(token.text)?.[1];
    if (meant)
      this.findings.unportable.push(diagnose(token, `there is no '${token.text}'; write '${meant}'`));
    return TYPES.get(meant ?? token.text);
  }

  private declarator({ type, qualifiers }: Specifiers): Declaration {
    const { tokens } = this;
    const isPointer = !!tokens.accept('*');
    let at = tokens.name();
    let className: string | undefined;
    if (tokens.accept('::')) [className, at] = [at.text, tokens.name()];
    const dimensions: Expression[] = [];
    while (tokens.accept('[')) {
      dimensions.push(this.expressions.expression());
      tokens.expect(']');
    }
    const initial = tokens.accept('=') && this.initialValues();
    const [isShared, isGlobal] = [qualifiers.has('_share'), qualifiers.has('_global')];
    return { at, type, className, isPointer, isShared, isGlobal, dimensions, initial };
  }

  private initialValues(): Expression[] {
    const { tokens } = this;
    if (!tokens.accept('{')) return [this.expressions.expression()];
    const values: Expression[][] = [];
    do values.push(tokens.nested(() => this.initialValues()));
    while (tokens.accept(',') && !tokens.sees('}'));
    tokens.expect('}');
    return values.flat();
  }

  private otherDeclarators(specifiers: Specifiers, first: Declaration): Declaration[] {
    const declarations = [first];
    while (this.tokens.accept(',')) declarations.push(this.declarator(specifiers));
    this.tokens.expect(';');
    return declarations;
  }

  /** Gives nothing for a prototype. */
  private operatorRest(head: Declaration): FunctionDefinition | undefined {
    const { tokens } = this;
    const { at, className = '' } = head;
    if (!className || head.type !== 'void') {
      throw errorAt(at, "an operator is written '_kernel_ void class::name(...)'");
    }
    const parameters: Declaration[] = [];
    tokens.expect('(');
    tokens.accept('void');
    while (!tokens.accept(')')) {
      if (parameters.length > 0) tokens.expect(',');
      parameters.push(this.declarator(this.specifiers()));
    }
    if (tokens.accept(';')) return undefined;
    const addressedNames = new Set<string>();
    this.expressions.addressedNames = addressedNames;
    const body: Statement = { kind: 'block', at: tokens.peek(), body: this.block() };
    return { at, className, parameters, body, addressedNames };
  }

  private block(): Statement[] {
    const body: Statement[] = [];
    this.tokens.expect('{');
    while (!this.tokens.accept('}')) {
      if (this.tokens.peek().kind === 'end') throw this.tokens.unexpected("'}'");
      body.push(this.statement());
    }
    return body;
  }

  private statement(): Statement {
    const { tokens } = this;
    return tokens.nested((): Statement => {
      const at = tokens.peek();
      if (tokens.sees('{')) return { kind: 'block', at, body: this.block() };
      if (tokens.accept(';')) return { kind: 'block', at, body: [] };
      if (this.startsDeclaration()) {
        const specifiers = this.specifiers();
        const declarations = this.otherDeclarators(specifiers, this.declarator(specifiers));
        return { kind: 'declare', at, declarations };
      }
      return this.controlStatement(at) ?? this.simpleStatement(at);
    });
  }

  private controlStatement(at: Token): Statement | undefined {
    const { tokens } = this;
    const loop = { kind: 'loop', at, testsFirst: true, isUnrolled: false } as const;
    if (tokens.accept('if')) {
      return {
        kind: 'if',
        at,
        test: this.condition(),
        ifTrue: this.statement(),
        ifFalse: tokens.accept('else') && this.statement(),
      };
    }
    if (tokens.accept('while')) return { ...loop, test: this.condition(), body: this.statement() };
    if (tokens.accept('do')) {
      const body = this.statement();
      tokens.expect('while');
      const test = this.condition();
      tokens.expect(';');
      return { ...loop, test, body, testsFirst: false };
    }
    if (tokens.accept('switch')) {
      return { kind: 'switch', at, subject: this.condition(), body: this.block() };
    }
    const isUnrolled = this.unrollPragma();
    if (!isUnrolled && !tokens.sees('for')) return undefined;
    const keyword = tokens.expect('for');
    tokens.expect('(');
    if (this.startsDeclaration()) throw errorAt(tokens.peek(), "declare the counter before the 'for'");
    const [start, test, advance] = [';', ';', ')'].map((end) => this.optionalUpTo(end));
    return { ...loop, at: keyword, start, test, advance, body: this.statement(), isUnrolled };
  }

  private unrollPragma(): boolean {
    if (!this.tokens.accept('#')) return false;
    this.tokens.expect('pragma');
    const name = this.tokens.name();
    if (name.text.toLowerCase() !== 'unroll') throw errorAt(name, "the only pragma is 'unroll'");
    return true;
  }

  private simpleStatement(at: Token): Statement {
    const { tokens } = this;
    if (tokens.accept('case') || tokens.accept('default')) {
      return { kind: 'case', at, value: this.optionalUpTo(':') };
    }
    if (at.text === 'break' || at.text === 'continue' || at.text === 'return') {
      tokens.next();
      tokens.expect(';');
      return { kind: at.text, at };
    }
    const expression = this.expressions.commaList();
    tokens.expect(';');
    return { kind: 'expression', at, expression };
  }

  private condition(): Expression {
    this.tokens.expect('(');
    const test = this.expressions.commaList();
    this.tokens.expect(')');
    return test;
  }

  private optionalUpTo(end: string): Expression | undefined {
    const expression = this.tokens.sees(end) ? undefined : this.expressions.commaList();
    this.tokens.expect(end);
    return expression;
  }
}
