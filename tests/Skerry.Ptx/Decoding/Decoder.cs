using System.Globalization;
using System.Text.RegularExpressions;

namespace Skerry.Ptx;

/// <summary>Decodes one line of PTX. A vector load or store becomes an instruction for each element.</summary>
internal sealed partial class Decoder
{
    /// <summary>The modifiers whose meaning the interpreter has. Any other, such as approx or hi, would change a result.</summary>
    private static readonly string[] Known =
    [
        "rn", "rzi", "rmi", "rpi", "lo", "wide", "uni", "idx", "sync", "bfly", "to", "global", "shared", "param", "local", "v2", "v4", "or",
    ];

    private readonly RegisterFile registers;
    private readonly Function function;
    private readonly string line;
    private readonly Match match;
    private readonly string[] parts;
    private readonly string[] operands;
    private readonly Op op;

    public Decoder(RegisterFile registers, Function function, string line)
    {
        this.registers = registers;
        this.function = function;
        this.line = line;
        match = Line().Match(line);
        parts = match.Groups["op"].Value.Split('.');
        operands = [.. Operand().Matches(match.Groups["operands"].Value).Select(operand => operand.Value)];
        op = Enum.Parse<Op>(parts[0], ignoreCase: true);
    }

    /// <summary>The type that ends the instruction's name, which is that of its sources.</summary>
    private Kind Kind => Instruction.KindOf(parts[^1]);

    private Space Space => parts.Select(part => Enum.TryParse<Space>(part, ignoreCase: true, out var space) ? space : default).Max();

    public static string[] Items(string list) =>
        list.Trim('{', '}', '(', ')').Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    public Instruction[] Decode()
    {
        var modifiers = op switch
        {
            >= Op.Call => parts[1..],
            Op.Cvt => parts[1..^2],
            Op.Atom or Op.Red => parts[1..^1].Where(part => !Enum.TryParse<Op>(part, ignoreCase: true, out _)),
            Op.Setp or Op.Testp => parts[2..^1],
            _ => parts[1..^1],
        };
        if (modifiers.Except(Known).FirstOrDefault() is { } unknown)
        {
            throw new ArgumentException($"the modifier {unknown} is not interpreted");
        }

        Instruction[] decoded = op switch
        {
            >= Op.Call => [Control()],
            Op.Shfl => [Shuffle()],
            Op.Atom or Op.Red => [Atomic()],
            Op.Ld or Op.St => [.. Items(operands[op == Op.Ld ? 0 : 1]).Select(Access)],
            Op.Mov when line.Contains('{', StringComparison.Ordinal) => Halves(),
            Op.Cvta => [AddressConversion()],
            _ => [Computation()],
        };
        foreach (var instruction in decoded.Where(_ => match.Groups["guard"].Success))
        {
            instruction.Guard = Value(match.Groups["guard"].Value, Kind.Pred);
            instruction.GuardValue = match.Groups["not"].Length == 0;
        }

        return decoded;
    }

    [GeneratedRegex(@"^(?:@(?<not>!?)(?<guard>%\w+)\s+)?(?<op>[a-z][\w.]*)\s*(?<operands>.*)$", RegexOptions.Singleline)]
    private static partial Regex Line();

    [GeneratedRegex(@"\[[^\]]*\]|\{[^}]*\}|\([^)]*\)|[^\s,]+")]
    private static partial Regex Operand();

    private static (string Base, int Offset) Address(string operand) => operand.Trim('[', ']').Split('+') switch
    {
        [var start, var offset] => (start, int.Parse(offset, CultureInfo.InvariantCulture)),
        var whole => (whole[0], 0),
    };

    private int Value(string text, Kind kind) => registers.Operand(function, text, kind);

    private Instruction Computation()
    {
        var isWide = parts.Contains("wide");
        var result = op switch
        {
            Op.Setp or Op.Testp => Kind.Pred,
            Op.Cvt => Instruction.KindOf(parts[^2]),
            Op.Popc or Op.Clz => Kind.U32,
            _ => !isWide ? Kind : Kind == Kind.S32 ? Kind.S64 : Kind.U64,
        };
        return new Instruction(op, Kind, line)
        {
            Operation = Operation.For(op, Kind, result, parts[1]),
            IsDouble = op is not (Op.Mov or Op.Selp) && (Kind == Kind.F64 || result == Kind.F64),
            Destination = Value(operands[0], result),
            A = Value(operands[1], Kind),
            B = operands.Length > 2 ? Value(operands[2], op is Op.Shl or Op.Shr ? Kind.U32 : Kind) : registers.Constant(0),
            C = operands.Length > 3 ? Value(operands[3], op is Op.Selp or Op.Setp ? Kind.Pred : result) : registers.Constant(0),
        };
    }

    /// <summary>An operation on whole registers, for what PTX does by other means.</summary>
    private Instruction Plain(Op plain, int destination, int a, int b = 0) => new(plain, Kind.U64, line)
    {
        Operation = Operation.For(plain, Kind.U64, Kind.U64, ""),
        Destination = destination,
        A = a,
        B = b,
    };

    /// <summary>A move of 64 bits to or from a pair of registers.</summary>
    private Instruction[] Halves()
    {
        var isSplit = operands[0].StartsWith('{');
        var whole = Value(operands[isSplit ? 1 : 0], Kind.U64);
        var halves = Array.ConvertAll(Items(operands[isSplit ? 0 : 1]), half => Value(half, Kind.U32));
        return isSplit
            ? [Plain(Op.Mov, halves[0], whole), Plain(Op.Shr, halves[1], whole, registers.Constant(32))]
            : [new Instruction(op, Kind, line) { Operation = Operation.Join, Destination = whole, A = halves[0], B = halves[1] }];
    }

    private Instruction AddressConversion() => Plain(
        parts.Contains("to") ? Op.Sub : Op.Add,
        Value(operands[0], Kind.U64),
        Value(operands[1], Kind.U64),
        registers.Constant(AddressSpace.Window(Space)));

    private Instruction Access(string register, int element)
    {
        var (start, offset) = Address(operands[op == Op.Ld ? 1 : 0]);
        offset += element * Instruction.Bytes(Kind);
        var value = Value(register, Kind);
        if (function.Parameters.TryGetValue(start, out var parameter))
        {
            var field = parameter.TryGetValue(offset, out var known) ? known : parameter[offset] = registers.Take();
            return op == Op.Ld ? Plain(Op.Mov, value, field) : Plain(Op.Mov, field, value);
        }

        var address = Value(start, Kind.U64);
        return new Instruction(op, Kind, line) { Space = Space, A = address, Offset = offset, B = value, Destination = value };
    }

    private Instruction Atomic()
    {
        if (Kind is Kind.F32 or Kind.F64)
        {
            throw new ArgumentException("floating-point atomics add in no fixed order");
        }

        var (start, offset) = Address(operands[^2]);
        return new Instruction(Op.Atom, Kind, line)
        {
            Operation = Operation.For(Enum.Parse<Op>(parts[1..^1].Except(Known).Single(), ignoreCase: true), Kind, Kind, ""),
            Space = Space,
            A = Value(start, Kind.U64),
            Offset = offset,
            B = Value(operands[^1], Kind),
            Destination = op == Op.Atom ? Value(operands[0], Kind) : registers.Take(),
        };
    }

    private Instruction Shuffle() => parts is [_, "sync", "bfly", "b32"] && operands is [_, _, _, "31", "-1"]
        ? new(op, Kind, line) { Destination = Value(operands[0], Kind), A = Value(operands[1], Kind), B = Value(operands[2], Kind) }
        : throw new ArgumentException("only the butterfly shuffle of a whole warp is interpreted");

    private Instruction Control()
    {
        if (op != Op.Call)
        {
            return new Instruction(op, Kind.U32, line)
            {
                A = op == Op.Brx ? Value(operands[0], Kind.U32) : 0,
                Targets = op == Op.Brx ? function.Tables[operands[1]] : operands,
            };
        }

        var name = Array.FindIndex(operands, operand => !operand.StartsWith('('));
        var arguments = operands[(name + 1)..].SelectMany(Items).Select(argument => function.Parameters[argument]);
        var result = name == 0 ? [] : function.Parameters[Items(operands[0]).Single()];
        return new Instruction(op, Kind.U32, line) { Targets = [operands[name]], Parameters = [.. arguments, result] };
    }
}
