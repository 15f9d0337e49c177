namespace Skerry.Tests.Kernels.Ptx;

/// <summary>The decoding of single instructions.</summary>
internal sealed partial class PtxProgram
{
    private const int Zero = ~0;

    /// <summary>The modifiers whose meaning the interpreter has. Any other, such as approx or hi, would change a result.</summary>
    private static readonly string[] Known =
        ["rn", "rzi", "lo", "wide", "uni", "idx", "sync", "to", "global", "param", "local", "v2", "v4", "or"];

    private static Order Outcomes(string comparison) => comparison switch
    {
        "eq" => Order.Equal,
        "ne" => Order.Less | Order.Greater,
        "lt" or "lo" or "finite" => Order.Less,
        "le" or "ls" => Order.Less | Order.Equal,
        "gt" or "hi" or "infinite" => Order.Greater,
        "ge" or "hs" => Order.Greater | Order.Equal,
        "notanumber" => Order.Unordered,
        [_, _, 'u'] => Outcomes(comparison[..2]) | Order.Unordered,
        _ => throw new ArgumentException($"no comparison is named {comparison}"),
    };

    private void Decode(string line)
    {
        var match = Operation().Match(line);
        var parts = match.Groups["op"].Value.Split('.');
        var op = Enum.Parse<Op>(parts[0], ignoreCase: true);
        var operands = Operand().Matches(match.Groups["operands"].Value).Select(operand => operand.Value).ToArray();
        var modifiers = op >= Op.Bra ? parts[1..] : op == Op.Cvt ? parts[1..^2] : op is Op.Setp or Op.Testp ? parts[2..^1] : parts[1..^1];
        if (modifiers.Except(Known).FirstOrDefault() is { } unknown)
        {
            throw new ArgumentException($"the modifier {unknown} is not interpreted");
        }

        Instruction[] decoded = op >= Op.Bra ? [Control(op, operands, line)]
            : op >= Op.Ld ? Access(op, KindOf(parts[^1]), operands, line)
            : [Computation(op, parts, operands, line)];
        foreach (var instruction in decoded)
        {
            if (match.Groups["guard"].Success)
            {
                instruction.Guard = Value(match.Groups["guard"].Value, Kind.Pred);
                instruction.GuardValue = match.Groups["not"].Length == 0;
            }

            code.Add(instruction);
        }
    }

    private Instruction Computation(Op op, string[] parts, string[] operands, string line)
    {
        var source = KindOf(parts[^1]);
        var result = op switch
        {
            Op.Setp or Op.Testp => Kind.Pred,
            Op.Cvt => KindOf(parts[^2]),
            Op.Popc or Op.Clz => Kind.U32,
            _ => !parts.Contains("wide") ? source : source == Kind.S32 ? Kind.S64 : Kind.U64,
        };
        return new Instruction(op, result, line)
        {
            Source = source,
            Holds = op is Op.Setp or Op.Testp ? Outcomes(parts[1]) : Order.None,
            Destination = Value(operands[0], result),
            A = Value(operands[1], source),
            B = operands.Length > 2 ? Value(operands[2], op is Op.Shl or Op.Shr ? Kind.U32 : source) : Zero,
            C = operands.Length > 3 ? Value(operands[3], op is Op.Selp or Op.Setp ? Kind.Pred : result) : Zero,
        };
    }

    /// <summary>A load or store, as one instruction for each element of a vector.</summary>
    private Instruction[] Access(Op op, Kind kind, string[] operands, string line)
    {
        var address = operands[op == Op.Ld ? 1 : 0].Trim('[', ']').Split('+');
        return [.. Items(operands[op == Op.Ld ? 0 : 1]).Select((register, element) => new Instruction(op, kind, line)
        {
            A = Value(address[0], Kind.U64),
            Offset = (address.Length > 1 ? Number(address[1]) : 0) + (element * Instruction.Bytes(kind)),
            B = Value(register, kind),
        })];
    }

    private Instruction Control(Op op, string[] operands, string line)
    {
        var instruction = new Instruction(op, Kind.U32, line) { A = op == Op.Brx ? Value(operands[0], Kind.U32) : Zero };
        var caller = current;
        if (op is Op.Bra or Op.Brx)
        {
            links.Add(() => instruction.Targets =
                [.. (op == Op.Brx ? caller.Tables[operands[1]] : operands).Select(label => caller.Labels[label])]);
        }
        else if (op == Op.Call)
        {
            var name = Array.FindIndex(operands, operand => !operand.StartsWith('('));
            var results = SlotsOf(operands[..name]);
            var arguments = SlotsOf(operands[(name + 1)..]);
            links.Add(() =>
            {
                var callee = functions[operands[name]];
                instruction.Targets = [callee.Start];
                instruction.Arguments = [.. arguments.Zip(callee.Arguments)];
                instruction.Results = [.. callee.Result.Zip(results)];
            });
        }

        return instruction;
    }

    private int[] SlotsOf(string[] lists) => [.. lists.SelectMany(Items).SelectMany(name => current.Slots[name])];
}
