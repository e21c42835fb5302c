"""Publishes documents with most of reStructuredText's constructs through each writer."""
import docutils.core, docutils.parsers.rst.states

DOCUMENT = """
=====
Title
=====
:Author: A
:Version: 1

.. contents::
.. sectnum::

Text
====
*One*, **two**, ``three``, `a link`_, [#]_, [CIT]_, |name|, :sub:`x`, :math:`a^2`, :pep:`8` and "quotes".

.. _a link: https://example.org/
.. [#] A footnote.
.. [CIT] A citation.
.. |name| replace:: a *name*
.. a comment

- item
- item

  1. one
  2. two

term : kind
  definition

:field: value

-a, --all  an option

| a line
|   another

::

  literal

>>> 1 + 1
2

  A quote.

  -- Somebody

----

Tables
------
+---+---+
| a | b |
+===+===+
| c     |
+-------+

== ==
a  b
== ==

.. csv-table:: CSV
   :header: a, b

   1, 2

.. list-table::

   * - a
     - b

.. note:: A note with a missing_ reference.
.. topic:: Topic

   Text.
.. figure:: a.png
   :width: 10

   A caption.
.. code:: python

   x = 1
.. math:: \\frac{a}{b} + \\sqrt{x_1}
.. class:: special
.. rubric:: Rubric
.. role:: own(emphasis)
.. raw:: html

   <br>
"""

for writer in ["html4", "html5", "latex", "xetex", "manpage", "xml", "pseudoxml", "s5"]:
    settings = dict(report_level=5, smart_quotes=True, _disable_config=True, theme=None, theme_url="ui")
    for source in [DOCUMENT, docutils.parsers.rst.states.__doc__]:
        docutils.core.publish_string(source, writer_name=writer, settings_overrides=settings)
