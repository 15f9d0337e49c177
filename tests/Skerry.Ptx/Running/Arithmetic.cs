using System.Numerics;

namespace Skerry.Ptx;

/// <summary>How two values can compare. A comparison is the set of outcomes that make it true.</summary>
[Flags]
internal enum Order
{
    None = 0,
    Less = 1,
    Equal = 2,
    Greater = 4,
    Unordered = 8,
}

/// <summary>
/// What each instruction computes, by the PTX manual. A register has 64 bits, of which a narrower value takes the lowest.
/// </summary>
internal static class Arithmetic
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public interface IRule
    {
        long Apply(long a, long b, long c);
    }

    /// <summary>The outcomes of a comparison of setp. The classes of testp are given as outcomes too.</summary>
    public static Order Outcomes(string comparison) => comparison switch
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

    [MethodImpl(Inline)]
    private static T Read<T>(long bits)
        where T : struct, INumber<T> =>
        typeof(T) == typeof(double) ? Unsafe.BitCast<long, T>(bits)
        : typeof(T) == typeof(float) ? Unsafe.BitCast<int, T>((int)bits)
        : T.CreateTruncating(bits);

    [MethodImpl(Inline)]
    private static long Bits<T>(T value)
        where T : struct, INumber<T> =>
        typeof(T) == typeof(double) ? Unsafe.BitCast<T, long>(value)
        : typeof(T) == typeof(float) ? Unsafe.BitCast<T, uint>(value)
        : long.CreateTruncating(value);

    private static NotSupportedException Unknown<T>(Op op) => new($"{op} is not interpreted for {typeof(T).Name}.");

    public readonly struct Copy : IRule
    {
        public long Apply(long a, long b, long c) => a;
    }

    public readonly struct Joining : IRule
    {
        public long Apply(long a, long b, long c) => (uint)a | (b << 32);
    }

    public readonly struct Choice : IRule
    {
        public long Apply(long a, long b, long c) => c != 0 ? a : b;
    }

    /// <summary>The third operand is that of setp's "or".</summary>
    public readonly struct Comparison<T>(Order holds) : IRule
        where T : struct, INumber<T>
    {
        [MethodImpl(Inline)]
        public long Apply(long a, long b, long c)
        {
            var x = Read<T>(a);
            var y = Read<T>(b);
            var outcome = x < y ? Order.Less : x > y ? Order.Greater : x == y ? Order.Equal : Order.Unordered;
            return (outcome & holds) != 0 ? 1 : c;
        }
    }

    public readonly struct Classification<T>(Order holds) : IRule
        where T : struct, INumber<T>
    {
        public long Apply(long a, long b, long c)
        {
            var x = Read<T>(a);
            var outcome = T.IsFinite(x) ? Order.Less : T.IsNaN(x) ? Order.Unordered : Order.Greater;
            return (outcome & holds) != 0 ? 1 : 0;
        }
    }

    /// <summary>Floating-point numbers become integers by truncation, and saturate.</summary>
    public readonly struct Conversion<TFrom, TTo> : IRule
        where TFrom : struct, INumber<TFrom>
        where TTo : struct, INumber<TTo>
    {
        [MethodImpl(Inline)]
        public long Apply(long a, long b, long c) => Bits(typeof(TFrom) == typeof(double) || typeof(TFrom) == typeof(float)
            ? TTo.CreateSaturating(Read<TFrom>(a))
            : TTo.CreateTruncating(Read<TFrom>(a)));
    }

    public readonly struct Rounding<T>(bool up) : IRule
        where T : struct, IFloatingPoint<T>
    {
        public long Apply(long a, long b, long c) => Bits(up ? T.Ceiling(Read<T>(a)) : T.Floor(Read<T>(a)));
    }

    public readonly struct Real<T>(Op op) : IRule
        where T : struct, IFloatingPointIeee754<T>
    {
        [MethodImpl(Inline)]
        public long Apply(long a, long b, long c) => Bits(op switch
        {
            Op.Add => Read<T>(a) + Read<T>(b),
            Op.Sub => Read<T>(a) - Read<T>(b),
            Op.Mul => Read<T>(a) * Read<T>(b),
            Op.Fma => T.FusedMultiplyAdd(Read<T>(a), Read<T>(b), Read<T>(c)),
            _ => Rare(op, Read<T>(a), Read<T>(b)),
        });

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static T Rare(Op op, T a, T b) => op switch
        {
            Op.Div => a / b,
            Op.Rcp => T.One / a,
            Op.Sqrt => T.Sqrt(a),
            Op.Neg => -a,
            Op.Abs => T.Abs(a),
            Op.Min => T.MinNumber(a, b),
            Op.Max => T.MaxNumber(a, b),
            Op.Copysign => T.CopySign(b, a),
            _ => throw Unknown<T>(op),
        };
    }

    /// <summary>Integers. The sources are extended to 64 bits, so that a widening product needs nothing more.</summary>
    public readonly struct Whole<T, TResult>(Op op) : IRule
        where T : struct, IBinaryInteger<T>
        where TResult : struct, IBinaryInteger<TResult>
    {
        [MethodImpl(Inline)]
        public long Apply(long a, long b, long c)
        {
            var x = Bits(Read<T>(a));
            var y = Bits(Read<T>(b));
            return Bits(Read<TResult>(op switch
            {
                Op.Add => x + y,
                Op.Sub => x - y,
                Op.Mul => x * y,
                Op.Mad => (x * y) + c,
                Op.And => x & y,
                Op.Or => x | y,
                Op.Xor => x ^ y,
                _ => Bits(Rare(op, Read<T>(a), Read<T>(b), (uint)b)),
            }));
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static T Rare(Op op, T a, T b, uint count) => op switch
        {
            // Unlike C#, PTX does not wrap the count of a shift.
            Op.Shl => count < 8 * Unsafe.SizeOf<T>() ? a << (int)count : T.Zero,
            Op.Shr => count < 8 * Unsafe.SizeOf<T>() ? a >> (int)count : T.IsNegative(a) ? T.AllBitsSet : T.Zero,

            // A zero divisor throws. A GPU would not trap, but OpenCL compilers take it that there is none, and drop the tests for one.
            Op.Div => a / b,
            Op.Rem => a % b,
            Op.Neg => T.Zero - a,
            Op.Not => ~a,
            Op.Abs => T.IsNegative(a) ? T.Zero - a : a,
            Op.Min => T.Min(a, b),
            Op.Max => T.Max(a, b),
            Op.Popc => T.PopCount(a),
            Op.Clz => T.LeadingZeroCount(a),
            _ => throw Unknown<T>(op),
        };
    }
}
