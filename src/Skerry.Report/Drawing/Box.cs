namespace Skerry.Report;

/// <summary>A rectangle in pixels, with y running down.</summary>
internal sealed record Box(double Left, double Top, double Width, double Height)
{
    public double Right => Left + Width;

    public double Bottom => Top + Height;

    public double CenterX => Left + (Width / 2);

    public double CenterY => Top + (Height / 2);

    public Box Inset(double left, double top, double right, double bottom) =>
        new(Left + left, Top + top, Width - left - right, Height - top - bottom);

    /// <summary>One of <paramref name="count"/> equal columns.</summary>
    public Box Column(int index, int count) => new(Left + (index * Width / count), Top, Width / count, Height);

    /// <summary>One of <paramref name="count"/> equal rows.</summary>
    public Box Row(int index, int count) => new(Left, Top + (index * Height / count), Width, Height / count);
}
