using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace Skerry.Report;

/// <summary>
/// HTML or SVG under construction. Only the literal parts of what is added are markup: every string in a hole is escaped.
/// </summary>
internal class Markup
{
    private const char Replacement = '\uFFFD';

    private readonly StringBuilder text = new();

    public void Add([InterpolatedStringHandlerArgument("")] Piece piece) =>
        Debug.Assert(piece.Target == this, "A piece writes itself.");

    /// <summary>Adds text that is known to be safe, such as the page's own script.</summary>
    public void AddVerbatim(string trusted) => text.Append(trusted);

    public override string ToString() => text.ToString();

    /// <summary>XML forbids control characters, even escaped. Halves of surrogate pairs are replaced when the text is encoded.</summary>
    private void Escape(string? value)
    {
        foreach (var c in value ?? "")
        {
            _ = c switch
            {
                '<' => text.Append("&lt;"),
                '>' => text.Append("&gt;"),
                '&' => text.Append("&amp;"),
                '"' => text.Append("&quot;"),
                (< ' ' and not ('\n' or '\t')) or > Replacement => text.Append(Replacement),
                _ => text.Append(c),
            };
        }
    }

    /// <summary>An interpolated string, written straight into its target.</summary>
    [InterpolatedStringHandler]
    public readonly struct Piece
    {
        public Piece(int literalLength, int formattedCount, Markup target)
        {
            _ = (literalLength, formattedCount);
            Target = target;
        }

        public Markup Target { get; }

        public void AppendLiteral(string markup) => Target.text.Append(markup);

        public void AppendFormatted(string? value) => Target.Escape(value);

        public void AppendFormatted(Markup? markup) => Target.text.Append(markup?.text);

        public void AppendFormatted(int value) => Target.text.Append(value.ToString(CultureInfo.InvariantCulture));

        /// <summary>A coordinate, to a tenth of a pixel.</summary>
        public void AppendFormatted(double value)
        {
            var tenths = (int)Math.Round(Math.Abs(value) * 10);
            AppendLiteral(value < 0 && tenths > 0 ? "-" : "");
            AppendFormatted(tenths / 10);
            if (tenths % 10 != 0)
            {
                Target.text.Append('.').Append((char)('0' + (tenths % 10)));
            }
        }

        public void AppendFormatted(double value, string format) =>
            Target.text.Append(value.ToString(format, CultureInfo.InvariantCulture));
    }
}
