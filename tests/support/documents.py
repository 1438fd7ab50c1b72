"""Small jobs made on the spot."""

import io

from reportlab.pdfgen.canvas import Canvas

LABEL_4X6 = (288, 432)


def make_pdf(*pages, size=LABEL_4X6, **keywords):
    """A PDF, as bytes. A page is a text, set from the top left, or a function that draws on a ReportLab canvas."""
    output = io.BytesIO()
    canvas = Canvas(output, pagesize=size, invariant=True, **keywords)
    for page in pages:
        canvas.setFont("Helvetica", 10)
        if callable(page):
            page(canvas)
        else:
            text = canvas.beginText(18, size[1] - 28)
            text.textLines(page)
            canvas.drawText(text)
        canvas.showPage()
    canvas.save()
    return output.getvalue()
